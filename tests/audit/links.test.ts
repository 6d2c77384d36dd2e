import { useApp } from '../support/app';
import { describeOnce } from '../support/once';
import { relation, text, uid, userGroup } from '../support/schemas';

describeOnce('the audit’s notices of relations', () => {
  const memo = relation('manyToOne', 'memo');
  const app = useApp({
    types: {
      memo: { attributes: { name: text, userGroup } },
      project: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
      post: {
        tenancy: { scoped: true, public: true, attribute: 'project' },
        attributes: { memo, project: relation('manyToOne', 'project') },
      },
    },
  });

  const noticed = async (wanted) =>
    (await app.service('audit', 'run')).notices
      .filter(({ code }) => code === wanted)
      .map(({ contentType, examples }) => [contentType, ...examples]);

  it('name a public type’s private parent', async () => {
    expect(await noticed('PUBLIC_LINKS_TO_PRIVATE')).toEqual([
      [uid('post'), `memo -> ${uid('memo')}`, `project -> ${uid('project')}`],
    ]);
  });
});
