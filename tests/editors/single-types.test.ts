import { uid } from '../support/schemas';
import { backend, both, frontend, globex, rival, staff } from './editors.setup';

describe('single types', () => {
  const path = `/content-manager/single-types/${uid('homepage')}`;

  it('gives each organization its own entry', async () => {
    await frontend.put(path, { name: 'Acme' });
    expect((await rival.get(path)).status).toBe(404);
    await rival.put(path, { name: 'Globex' });
    await backend.put(path, { name: 'Acme, edited' });

    expect((await frontend.read(path)).name).toBe('Acme, edited');
    expect((await staff.in(globex).read(path)).name).toBe('Globex');
  });

  it('asks for an organization instead of taking any', async () => {
    for (const editor of [staff, both]) {
      const answers = [
        await editor.get(path),
        await editor.put(path, { name: 'Whose?' }),
        await editor.delete(path),
        await editor.get(`/content-manager/preview/url/${uid('homepage')}`),
      ];
      expect(answers.map(({ code }) => code)).toEqual(answers.map(() => 'ORGANIZATION_REQUIRED'));
    }
  });
});
