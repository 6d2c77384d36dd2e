import { GROUP } from '../../../server/src/common/uids';
import {
  defaultIndexedFields,
  indexableFields,
} from '../../../server/src/core/start-up/indexed-fields';
import {
  completeEdit,
  schemaAfter,
} from '../../../server/src/features/editors/schema-builder/edits';

describe('indexed fields', () => {
  const attributes = {
    body: { type: 'text', unique: true },
    wide: { type: 'string', column: { args: [4000] } },
    title: { type: 'string' },
    subtitle: { type: 'string' },
    slug: { type: 'uid' },
    createdAt: { type: 'datetime' },
    publishedAt: { type: 'datetime' },
  };

  it('are only those whose values always fit', () => {
    expect(indexableFields({ attributes })).toEqual([
      'title',
      'subtitle',
      'slug',
      'createdAt',
      'publishedAt',
    ]);
  });

  it('are by default the first string, Strapi’s times and the unique values', () => {
    expect(defaultIndexedFields({ attributes })).toEqual(['title', 'createdAt', 'slug']);
    expect(defaultIndexedFields({ attributes, options: { draftAndPublish: true } })).toContain(
      'publishedAt'
    );
    expect(defaultIndexedFields({ attributes, kind: 'singleType' })).toEqual([]);
  });
});

describe('an edit from the Content-Type Builder', () => {
  const withOptions = (options) => ({ pluginOptions: { 'multi-tenant': options } });
  function after(changes, saved) {
    const edit = { uid: 'note', attributes: [], ...changes };
    completeEdit(edit, saved && { attributes: {}, ...saved });
    return schemaAfter(edit);
  }

  it('keeps the tenancy options that it does not mention', () => {
    expect(after({}, withOptions({ scoped: true }))).toMatchObject(withOptions({ scoped: true }));
  });

  it.each([
    ['collectionType', 'manyToOne'],
    ['singleType', 'oneToOne'],
  ])('gives a scoped %s a %s to its group', (kind, relation) => {
    expect(after({ kind, ...withOptions({ scoped: true }) }).attributes).toEqual({
      userGroup: { type: 'relation', relation, target: GROUP },
    });
  });

  it.each([{ scoped: false }, { scoped: true, attribute: 'workspace' }])(
    'adds nothing for %j',
    (options) => {
      expect(after(withOptions(options)).attributes).toEqual({});
    }
  );
});
