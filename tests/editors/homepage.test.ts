import { panel, revoke } from '../support/editors';
import { GROUP, ORGANIZATION } from '../support/fixtures';
import { uid } from '../support/schemas';
import { app, rival } from './editors.setup';

describe('the homepage', () => {
  it('counts and lists only the editor’s entries', async () => {
    const organization = await app.organization('Initech');
    const editor = panel(await app.admin({ group: await app.group('All', { organization }) }));
    await revoke(app, editor, { subject: [GROUP, ORGANIZATION, uid('tag'), uid('board')] });
    await rival.add('page', { name: 'Foreign' });
    const [, live, changed] = [
      await editor.add('page', { name: 'Draft' }),
      await editor.add('page', { name: 'Live' }),
      await editor.add('page', { name: 'Changed' }),
    ];
    await editor.add('project', { name: 'Plain' });
    await editor.bulk('page', 'bulkPublish', [live, changed]);
    await editor.save('page', changed, { name: 'Changed' });
    const recent = await editor.read('/content-manager/homepage/recent-documents?action=update');

    expect(await editor.read('/content-manager/homepage/count-documents')).toEqual({
      draft: 1,
      published: 2,
      modified: 1,
    });
    expect(recent.map(({ title }) => title).sort()).toEqual(['Changed', 'Draft', 'Live', 'Plain']);
  });
});
