import { describeModel, differences } from '../../../server/src/features/backup/archive/models';

const name = { type: 'string' };
const levels = (...choices) => ({ level: { type: 'enumeration', enum: choices } });
const model = (attributes, rest) => describeModel({ uid: 'note', attributes, ...rest });
const losses = (archived, here) => differences(archived, here).map(({ addition }) => !addition);

it('ignores table names, the order of choices and what Strapi adds', () => {
  const here = model({ ...levels('b', 'a'), strapi_stage: name }, { collectionName: 'other' });

  expect(differences(model(levels('a', 'b')), here)).toEqual([]);
});

it.each([
  ['an attribute', model({}), model({ name })],
  ['a choice', model(levels('a')), model(levels('a', 'b'))],
])('lets the app have %s more, and not less', (_, less, more) => {
  expect([losses(less, more), losses(more, less)]).toEqual([[false], [true]]);
});

it.each([
  ['type', model({ name: { type: 'integer' } })],
  ['drafts', model({ name }, { options: { draftAndPublish: true } })],
  ['locales', model({ name }, { pluginOptions: { i18n: { localized: true } } })],
])('takes a change of %s as a loss in both directions', (_, changed) => {
  expect([losses(model({ name }), changed), losses(changed, model({ name }))]).toEqual([
    [true],
    [true],
  ]);
});
