import { names } from '../support/client';
import { panel } from '../support/editors';
import { uploaded } from '../support/uploads';
import { app, DRAFT, inCode, url } from './sharing.setup';

describe('a type with inherit', () => {
  it('shows a branch what is above it, with its files, and nothing beside it', async () => {
    const { organization, globex, ...people } = await app.acme();
    for (const [name, who] of Object.entries(people)) {
      await who.create('memos', { name, cover: (await uploaded(who, `${name}.txt`)).id });
      await who.create('menus', { name });
    }
    const { frontend, rival } = people;
    const memos = await frontend
      .in(organization)
      .read('memos', { populate: 'cover', sort: 'name' });

    expect(memos.map(({ cover }) => cover.name)).toEqual([
      'engineering.txt',
      'frontend.txt',
      'head.txt',
    ]);
    expect((await frontend.graphql('{ memos { name } }')).data.memos).toHaveLength(3);
    expect(names(await frontend.read('menus'))).toEqual(['frontend']);
    expect(names(await rival.in(globex).read('memos'))).toEqual(['rival']);
  });

  it('lets a branch copy such an entry, and not change it', async () => {
    const { head, frontend } = await app.acme();
    const memo = await head.create('memos', {
      name: 'Policy',
      cover: (await uploaded(head, 'a.txt')).id,
    });
    const { documentId } = memo;
    const editor = panel(await app.admin({ group: frontend.group, role: 'manager' }));

    const answers = [
      await frontend.put(url('memos', memo), { name: 'No' }, DRAFT),
      await frontend.delete(url('memos', memo)),
      await inCode(frontend, 'memo', 'unpublish', { documentId }),
      await editor.save('memo', memo, { name: 'No' }),
    ];
    const copy = (await inCode(frontend, 'memo', 'clone', { documentId })).body.result;

    expect(answers.map(({ code }) => code)).toEqual(Array(4).fill('ROLE_TOO_LOW'));
    expect((await frontend.put(url('memos', copy), { name: 'Ours' })).status).toBe(200);
    expect(
      (await editor.list('memo', { sort: 'name' })).map(({ name, tenancy }) => [
        name,
        tenancy.borrowed,
      ])
    ).toEqual([
      ['Ours', undefined],
      ['Policy', 'inherited'],
    ]);
  });
});
