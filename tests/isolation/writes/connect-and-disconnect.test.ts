import { queryAs } from '../../support/queries';
import { relation, text, uid, userGroup } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp({
  types: {
    step: {
      tenancy: { scoped: true },
      draftAndPublish: true,
      attributes: {
        name: text,
        userGroup,
        next: relation('manyToOne', 'step', { inversedBy: 'previous' }),
        previous: relation('oneToMany', 'step', { mappedBy: 'next' }),
      },
    },
  },
});

const countNextAfter = async (who, { id }, data) =>
  (
    await queryAs(who, uid('step'), 'update', {
      where: { id },
      data,
      populate: { next: { count: true } },
    })
  ).next.count;

it('keeps a to-one link to a draft when its published version is connected', async () => {
  const { frontend } = await app.acme();
  const published = await frontend.create('steps', {});
  const step = await frontend.create('steps', { next: published.documentId }, { status: 'draft' });

  expect(await countNextAfter(frontend, step, { next: { connect: [published.id] } })).toBe(2);
});

it('disconnects what the other side linked in the same write', async () => {
  const { frontend } = await app.acme();
  const step = await frontend.create('steps', {}, { status: 'draft' });

  expect(
    await countNextAfter(frontend, step, { next: step.id, previous: { disconnect: [step.id] } })
  ).toBe(0);
});
