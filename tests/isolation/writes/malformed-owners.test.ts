import { app } from '../library.setup';

it('answers a malformed owner with a 4xx or ignores it, and never fails', async () => {
  const { frontend } = await app.acme();
  const { documentId } = await frontend.create('desks', {});
  const values = [
    true,
    1.5,
    -1,
    1e30,
    '',
    '\0',
    '9'.repeat(30),
    [[1]],
    [null],
    {},
    { id: 'x' },
    { id: {} },
    { id: null },
    { id: [1] },
    { documentId: { $ne: null } },
    { documentId: ['a'] },
    { documentId: 5 },
    { set: 'x' },
    { set: true },
    { connect: [{}] },
    { connect: true },
    { disconnect: [{}] },
    { disconnect: 'x' },
    { disconnect: true },
    { connect: [{ id: frontend.group.id, position: 5 }] },
  ];
  const failures = [];
  for (const value of values) {
    for (const [method, path, data] of [
      ['post', 'desks', { userGroup: value }],
      ['put', `desks/${documentId}`, { userGroup: value }],
      ['put', `desks/${documentId}`, { lamp: value }],
      ['post', 'multi-tenant/user-groups', { name: 'Team', parent: value }],
    ]) {
      if ((await frontend[method](path, data)).status >= 500)
        failures.push(`${method} ${JSON.stringify(data)}`);
    }
  }

  expect(failures).toEqual([]);
});
