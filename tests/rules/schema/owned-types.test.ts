import fc from 'fast-check';

import { GROUP } from '../../../server/src/common/uids';
import { resolveScopedTypes } from '../../../server/src/core/plan/scoped-types';
import { forAll } from '../properties';

const to = (target, relation = 'manyToOne', rest = {}) => ({
  type: 'relation',
  relation,
  target,
  ...rest,
});

const schemas = Object.fromEntries(
  Object.entries({
    workspace: { userGroup: to(GROUP) },
    note: {
      workspace: to('workspace'),
      archive: to('workspace'),
      shelves: to('workspace', 'manyToMany'),
      inline: to('workspace', 'oneToOne', { useJoinTable: false }),
    },
    remark: { note: to('note'), thread: to('remark') },
    label: { name: { type: 'string' } },
  }).map(([uid, attributes]) => [uid, { uid, attributes }])
);

const scoped = (uid, attribute) => ({ uid, attribute, scoped: true, source: uid });

it('scopes every type along a path', () => {
  const types = [...resolveScopedTypes(schemas, [scoped('remark', 'note.workspace')]).values()];

  expect(types.map(({ uid, parent }) => [uid, parent])).toEqual([
    ['workspace', GROUP],
    ['note', 'workspace'],
    ['remark', 'note'],
  ]);
});

it('puts parents first, in whatever order the types are declared', () => {
  const all = [
    scoped('remark', 'note.workspace'),
    scoped('note', 'workspace'),
    scoped('workspace'),
  ];
  forAll(fc.shuffledSubarray(all, { minLength: 3 }), (declarations) => {
    expect([...resolveScopedTypes(schemas, declarations).keys()]).toEqual([
      'workspace',
      'note',
      'remark',
    ]);
  });
});

it('keeps a single type at the level of the organization', () => {
  const single = { workspace: { ...schemas.workspace, kind: 'singleType' } };

  const types = resolveScopedTypes(single, [{ ...scoped('workspace'), level: 'group' }]);

  expect(types.get('workspace').level).toBe('organization');
});

it.each([
  [[scoped('note', 'workspce')], /"workspce" is not a relation.*: workspace, archive/],
  [[scoped('note', 'shelves')], /not a to-one relation/],
  [[scoped('note', 'inline')], /remove its "useJoinTable"/],
  [[scoped('label')], /Add a manyToOne relation "userGroup"/],
  [[scoped('missing')], /Set "contentType" to one of: workspace, note, remark\./],
  [[scoped('remark', 'thread.thread.thread.note.workspace')], /longer than the limit of 4/],
  [[scoped('note', 'archive'), scoped('remark', 'note.workspace')], /Use one "attribute" for both/],
])('refuses %j, and names the remedy', (declarations, message) => {
  expect(() => resolveScopedTypes(schemas, declarations)).toThrow(message);
});
