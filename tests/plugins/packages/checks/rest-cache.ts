import { names } from '../../../support/client';
import { app, twoSites } from './site.setup';

async function pages(caller, path = 'pages') {
  const { headers, data } = await caller.get(path);
  return { cache: headers.get('x-cache'), vary: headers.get('vary'), names: names(data) };
}

describe('rest-cache', () => {
  let acme, globex;

  beforeAll(async () => {
    ({ acme, globex } = await twoSites());
    await acme.published('Ours');
    await globex.published('Theirs');
    await acme.draft('Secret');
  });

  it('answers each site from its own entry, with the Vary of a miss', async () => {
    const miss = await pages(acme.visitor);
    expect(miss).toEqual({
      cache: 'MISS',
      vary: expect.stringContaining('X-Tenant-ID'),
      names: ['Ours'],
    });
    expect(await pages(acme.visitor)).toEqual({ ...miss, cache: 'HIT' });
    expect(await pages(globex.visitor)).toMatchObject({ cache: 'MISS', names: ['Theirs'] });
    const byPath = await pages(app.visitor, `t/${globex.slug}/pages`);
    expect(byPath).toMatchObject({ cache: 'HIT', names: ['Theirs'] });
  });

  it('does not store what a member reads', async () => {
    const drafts = 'pages?status=draft';
    expect((await pages(acme.owner.in(acme), drafts)).names).toEqual(['Ours', 'Secret']);
    expect(await pages(acme.visitor, drafts)).toMatchObject({ cache: 'MISS', names: [] });
  });
});
