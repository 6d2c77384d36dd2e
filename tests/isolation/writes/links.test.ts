import { act } from '../../support/act';
import { itWith, STRAPI_HAS } from '../../support/features';
import { uid } from '../../support/schemas';
import { app } from '../documents.setup';

describe('links', () => {
  it('take an upload to one’s own entry only, also where files are shared', async () => {
    const { frontend, rival } = await app.acme();
    const { id } = await frontend.create('projects', {});
    const attach = async (who) =>
      (await who.upload('cover.txt', { ref: uid('project'), refId: id, field: 'cover' })).status;

    expect([await attach(rival), await attach(frontend)]).toEqual([400, 201]);
  });

  it('take a position that names its neighbour by an id as text', async () => {
    const { frontend } = await app.acme();
    const ids = [];
    for (const name of ['a', 'b'])
      ids.push(String((await frontend.create('projects', { name })).id));

    const { related } = await frontend.run((strapi, [a, b]) => {
      const related = { connect: [{ id: a }, { id: b, position: { before: a } }] };
      return strapi.db
        .query('api::project.project')
        .create({ data: { related }, populate: ['related'] });
    }, ids);

    expect(related.map(({ name }) => name)).toEqual(['b', 'a']);
  });

  const placesFor = ({ id }) => [
    ['project', { related: [id] }],
    ['project', { twin: id }],
    ['project', { pointer: { project: id } }],
    ['page', { blocks: [{ __component: 'parts.section', pointers: [{ project: id }] }] }],
    ['tag', { projects: { connect: [id] } }],
    ['board', { pinned: [{ id, __type: uid('project') }] }],
    ...(STRAPI_HAS.morphToOneInDocuments
      ? [['board', { spotlight: { id, __type: uid('project') } }]]
      : []),
    ['board', { blocks: [{ __component: 'parts.pointer', project: id }] }],
  ];

  it('to a foreign entry are refused as those to a missing one are, wherever they sit', async () => {
    const { frontend, backend } = await app.acme();
    const project = await backend.create('projects', { name: 'target' });
    const missing = placesFor({ id: 999_999 });

    const create = async (who, [type, data]) => {
      const { status, error } = await who.attempt(
        (strapi, uid, data) => strapi.documents(uid).create({ data }),
        uid(type),
        data
      );
      return { status, message: error?.message };
    };

    for (const [index, place] of placesFor(project).entries()) {
      expect([place, await create(frontend, place)]).toEqual([
        place,
        { ...(await create(frontend, missing[index])), status: 400 },
      ]);
      expect([place, (await create(backend, place)).status]).toEqual([place, 200]);
    }
  });

  it('stay inside one organization, whoever makes them', async () => {
    const { frontend, rival } = await app.acme();
    const project = await rival.create('projects', { name: 'target' });

    for (const [type, data] of placesFor(project).slice(0, 4)) {
      const create = (group) =>
        app.documents(uid(type), 'create', { data: { ...data, userGroup: group.id } });
      await expect(create(frontend.group)).rejects.toMatchObject({
        details: { code: 'LINK_ACROSS_ORGANIZATIONS' },
      });
      await expect(create(rival.group)).resolves.toBeDefined();
    }
  });

  itWith('morphToOneInDocuments')(
    'of others survive when a shared entry’s are replaced',
    async () => {
      const { frontend, rival } = await app.acme();
      const [own, foreign] = [
        await frontend.create('projects', { name: 'own' }),
        await rival.create('projects', { name: 'foreign' }),
      ];
      const morph = ({ id }) => ({ id, __type: uid('project') });
      const tag = await rival.create('tags', { projects: [foreign.id] });
      const board = await act(rival, 'board', 'create', {
        status: 'published',
        data: {
          projects: [foreign.id],
          featured: foreign.id,
          pinned: [morph(foreign)],
          spotlight: morph(foreign),
        },
      });
      const boardOf = (who) =>
        who.read(`boards/${board.documentId}`, {
          populate: ['projects', 'featured', 'pinned', 'spotlight'],
        });

      for (const projects of [
        [own.id],
        { disconnect: [foreign.id] },
        { set: [] },
        null,
        [own.documentId],
      ]) {
        await frontend.update(`tags/${tag.documentId}`, { projects });
        await act(frontend, 'board', 'update', {
          documentId: board.documentId,
          status: 'published',
          data: { projects, featured: null, spotlight: null, pinned: [morph(own)] },
        });
      }

      const theirs = { name: 'foreign' };
      expect(
        (await rival.read(`tags/${tag.documentId}`, { populate: 'projects' })).projects
      ).toMatchObject([theirs]);
      expect(await boardOf(rival)).toMatchObject({
        projects: [theirs],
        featured: theirs,
        pinned: [theirs],
        spotlight: theirs,
      });
      expect(await boardOf(frontend)).toMatchObject({
        projects: [{ name: 'own' }],
        pinned: [{ name: 'own' }],
      });
      expect((await frontend.put(`boards/${board.documentId}`, { featured: own.id })).code).toBe(
        'LINK_IN_USE'
      );
    }
  );

  it('that the caller cannot see survive their editing and publishing of an own entry', async () => {
    const { head, frontend, backend } = await app.acme();
    const hidden = await backend.create('projects', { name: 'hidden' });
    const blocks = [{ __component: 'parts.pointer', project: hidden.documentId }];
    const { documentId } = await head.create('pages', {
      userGroup: frontend.group.documentId,
      projects: [hidden.documentId],
      blocks,
    });
    const populate = {
      projects: true,
      blocks: { on: { 'parts.pointer': { populate: 'project' } } },
    };

    const answer = await frontend.update(`pages/${documentId}`, { projects: [] }, { populate });
    await act(frontend, 'page', 'discardDraft', { documentId });

    expect(JSON.stringify(answer)).not.toContain('hidden');
    for (const status of ['draft', 'published']) {
      expect(await head.read(`pages/${documentId}`, { populate, status })).toMatchObject({
        projects: [{ name: 'hidden' }],
        blocks: [{ project: { name: 'hidden' } }],
      });
    }
  });

  it('cannot take a shared entry from a foreign one, or be aimed at one with __pivot', async () => {
    const { frontend, rival } = await app.acme();
    const tag = await rival.create('tags', { name: 'badge' });
    const foreign = await rival.create('projects', { badge: tag.documentId });

    expect((await frontend.post('projects', { badge: tag.documentId })).code).toBe('LINK_IN_USE');
    await act(frontend, 'project', 'create', {
      data: { tags: [{ id: tag.id, __pivot: { project_id: foreign.id } }] },
    });

    expect(await rival.read('projects', { populate: ['badge', 'tags'] })).toMatchObject([
      { badge: { name: 'badge' }, tags: [] },
    ]);
  });
});
