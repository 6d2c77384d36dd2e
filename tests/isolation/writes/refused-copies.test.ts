import { relation, text, userGroup } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp({
  types: {
    meal: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    menu: {
      draftAndPublish: true,
      attributes: {
        courses: {
          type: 'component',
          component: 'parts.course',
          repeatable: true,
          min: 2,
          required: true,
        },
      },
    },
  },
  components: { course: { meal: relation('oneToOne', 'meal') } },
});

it('names no hidden link when it refuses to publish a draft', async () => {
  const { frontend, rival } = await app.acme();
  const meal = await frontend.create('meals', { name: 'secret' });
  const { documentId } = await frontend.create(
    'menus',
    { courses: [{ meal: meal.id }] },
    { status: 'draft' }
  );

  const { error } = await rival.put(`menus/${documentId}`, {}, { status: 'published' });

  expect(error.details.errors).toEqual([
    { path: ['courses'], name: 'ValidationError', message: expect.stringContaining('at least 2') },
  ]);
});
