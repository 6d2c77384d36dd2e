import { names } from '../../support/client';
import { app, withConsultant } from '../library.setup';

describe('a single type', () => {
  it('has drafts and locales in each organization', async () => {
    const { frontend, backend, rival } = await app.acme();
    await frontend.update('imprint', { name: 'Acme' });
    await backend.update('imprint', { name: 'Acmé' }, { locale: 'fr', status: 'draft' });
    await rival.update('imprint', { name: 'Globex' }, { locale: 'fr' });

    expect((await frontend.read('imprint', { locale: 'fr', status: 'draft' })).name).toBe('Acmé');
    expect((await frontend.get('imprint', { locale: 'fr' })).status).toBe(404);
    expect((await rival.get('imprint')).status).toBe(404);
  });

  it('asks a member of several organizations which one they mean', async () => {
    const { frontend, rival, globex, consultant } = await withConsultant();
    await frontend.update('imprint', { name: 'Acme' });

    const answers = [
      await consultant.get('imprint'),
      await consultant.put('imprint', { name: 'Globex' }),
      await consultant.delete('imprint'),
    ];
    await consultant.in(globex).update('imprint', { name: 'Globex' });

    expect(answers.map(({ code }) => code)).toEqual(Array(3).fill('ORGANIZATION_REQUIRED'));
    expect(names([await frontend.read('imprint'), await rival.read('imprint')])).toEqual([
      'Acme',
      'Globex',
    ]);
  });
});
