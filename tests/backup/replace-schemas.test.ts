import { edited, exportOf, importInto } from '../support/archives';
import { relation, text, uid, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

const app = useSharedApp({
  config: { media: false },
  types: {
    seat: {
      tenancy: { scoped: true },
      attributes: {
        number: { type: 'integer', column: { unique: true } },
        note: text,
        next: relation('manyToOne', 'seat'),
        plan: { type: 'media' },
        userGroup,
      },
    },
  },
});

async function customer() {
  const organization = await app.organization();
  const head = await app.user(await app.group('Root', { organization }));
  return { organization, head };
}

it('lets entries trade a value that the database keeps unique', async () => {
  const { organization, head } = await customer();
  const make = (number) => head.create('seats', { number });
  const [one, two] = [await make(1), await make(2)];
  const { file } = await exportOf(app, organization);
  for (const [{ documentId }, number] of [
    [one, 3],
    [two, 1],
    [one, 2],
  ])
    await head.update(`seats/${documentId}`, { number });

  await importInto(app, file, { replace: true });

  expect(await head.read('seats', { sort: 'id' })).toMatchObject([{ number: 1 }, { number: 2 }]);
});

it('keeps the attributes that only this app has, and shared files', async () => {
  const { organization, head } = await customer();
  const [plan] = (await head.upload('plan.txt')).body;
  const { documentId } = await head.create('seats', { number: 10, plan: plan.id });
  const file = await edited(app, (await exportOf(app, organization)).file, ({ manifest, rows }) => {
    const { attributes } = manifest.models[uid('seat')];
    delete attributes.note;
    delete attributes.next;
    delete rows(uid('seat'))[0].note;
  });
  await head.update(`seats/${documentId}`, {
    number: 11,
    note: 'Here',
    next: documentId,
    plan: null,
  });

  await expect(importInto(app, file, { replace: true })).rejects.toThrow('--allow-additions');
  await importInto(app, file, { replace: true, allowAdditions: true });

  expect(await head.read('seats', { populate: ['next', 'plan'] })).toMatchObject([
    { number: 10, note: 'Here', next: { documentId }, plan: { id: plan.id } },
  ]);
});
