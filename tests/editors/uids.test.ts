import { uid } from '../support/schemas';
import { acme, backend, frontend, globex, rival, staff } from './editors.setup';

describe('uids', () => {
  const field = { contentTypeUID: uid('page'), field: 'slug' };
  const check = async (editor, value) =>
    (await editor.post('/content-manager/uid/check-availability', { ...field, value })).body;

  it('are unique in the organization, beyond the editor’s groups and no further', async () => {
    await backend.add('page', { slug: 'about' });

    expect(await check(frontend, 'about')).toEqual({ isAvailable: false, suggestion: 'about-1' });
    expect(await check(rival, 'about')).toEqual({ isAvailable: true, suggestion: null });
    expect((await check(rival.in(acme), 'about')).isAvailable).toBe(true);
    expect((await check(staff.in(globex), 'about')).isAvailable).toBe(true);
  });

  it('are checked in the open entry’s organization while staff look at all of them', async () => {
    const [own, foreign] = [
      await backend.add('page', { slug: 'contact' }),
      await rival.add('page'),
    ];
    const editing = (who, { documentId }) =>
      who.with({ 'X-Tenant-Entry': `${uid('page')}/${documentId}` });

    expect((await check(editing(staff, own), 'contact')).isAvailable).toBe(false);
    expect((await check(editing(staff, foreign), 'contact')).isAvailable).toBe(true);
    expect((await check(staff, 'contact')).isAvailable).toBe(true);
    expect((await check(editing(rival, own), 'contact')).isAvailable).toBe(true);
  });

  it('are generated for the entry’s own organization', async () => {
    const [own, foreign] = [await backend.add('page', { slug: 'page' }), await rival.add('page')];
    const generate = async (editor, { documentId: id }) =>
      (await editor.post('/content-manager/uid/generate', { ...field, data: { id } })).data;

    expect(await generate(frontend, {})).toBe('page-1');
    expect(await generate(rival, own)).toBe('page');
    expect(await generate(staff, own)).toBe('page-1');
    expect(await generate(staff, foreign)).toBe('page');
  });
});
