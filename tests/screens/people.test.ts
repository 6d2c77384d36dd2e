import { names } from '../support/client';
import { at, manage } from '../support/screens';
import {
  acme,
  app,
  group,
  groups,
  manager,
  newAddress,
  owner,
  staff,
  users,
  viewer,
} from './screens.setup';

const people = async (who, search) =>
  (await who.read(at(acme, 'people'), { search, pageSize: 100 })).items;

describe('the list of people', () => {
  it('has each person once, and tells who has not registered', async () => {
    const [waiting, invited] = [newAddress(), newAddress()];
    await staff.send('POST', '/admin/users', {
      body: { email: waiting, firstname: 'Zoé', lastname: 'Müller', roles: [2] },
    });
    for (const name of ['frontend', 'backend'])
      await staff.create(group(name, '/members'), { email: waiting, kind: 'adminUser' });
    await owner.create(group('backend', '/members'), { email: invited, kind: 'user' });

    expect(await people(owner, 'ZOE mull')).toMatchObject([
      { email: waiting, status: 'unregistered', places: [{}, {}] },
    ]);
    expect(await people(owner, invited)).toMatchObject([{ status: 'invited' }]);
    expect(await people(owner, users.head.email)).toMatchObject([{ status: 'active' }]);
    expect(await people(viewer, invited)).toEqual([]);
    expect(await people(manager, waiting)).toMatchObject([
      { places: [{ userGroup: groups.frontend.documentId }] },
    ]);
    for (const { email } of [users.backend, users.rival])
      expect(await people(manager, email)).toEqual([]);
  });
});

describe('a search', () => {
  it('ignores accents and case, in either direction, and takes % as text', async () => {
    const organization = await app.organization('Société Großmann', { slug: 'sg' });
    await app.group('ÉQUIPE Łódź', { organization });
    const editor = async (list, search, who = staff) =>
      names((await who.read(`/multi-tenant/editor/${list}`, { search })).results);

    expect(
      names((await staff.read(manage('organizations'), { search: 'SOCIETE gross' })).items)
    ).toEqual([organization.name]);
    expect(await editor('organizations', 'sociètÉ')).toEqual([organization.name]);
    expect(await editor('destinations', 'equipe lodz')).toEqual(['ÉQUIPE Łódź']);
    expect(await editor('destinations', 'societe')).toEqual(['ÉQUIPE Łódź']);
    expect(await editor('destinations', 'equipe', owner)).toEqual([]);
    expect(await editor('organizations', '%')).toEqual([]);
  });
});
