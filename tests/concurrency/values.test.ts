import { useApp } from '../support/app';
import { ORGANIZATION, uniqueName } from '../support/fixtures';
import { scoped } from '../support/schemas';
import { describeOnServers, gateOf, statuses, stopsWrites } from './gate';

const ORGANIZATIONS = 'multi-tenant/organizations';
const INVITATIONS = 'multi-tenant/invitations';

describeOnServers('a value that is unique in the app holds up only those who want it too', () => {
  const app = useApp({
    ...scoped,
    config: {
      selfService: true,
      limits: { organizationsPerUser: 2 },
      seedOrganization: () =>
        globalThis.strapi.documents('api::project.project').create({ data: {} }),
    },
    files: { 'src/index.js': { register: stopsWrites } },
  });
  const gate = gateOf(app);

  afterEach(() => gate.open());

  const signUp = (who, data = {}) => who.post(ORGANIZATIONS, { name: uniqueName('Firm'), ...data });

  async function newOwner() {
    const user = await app.user();
    const { data: organization } = await signUp(user);
    return Object.assign(user, { organization });
  }

  /** Invites `guest`, and gives the request that accepts. */
  async function invitationTo(owner, guest) {
    const userGroup = owner.organization.userGroups[0].documentId;
    const { token } = await owner.create(INVITATIONS, { email: guest.email, userGroup });
    return (who = guest) => who.post(`${INVITATIONS}/accept`, { token });
  }

  const changeSlug = (owner, who = owner) =>
    who.put(`${ORGANIZATIONS}/${owner.organization.documentId}`, { slug: uniqueName('slug') });

  describe('with limits.organizationsPerUser', () => {
    it('accepts 25 invitations beside three changes of the slug', async () => {
      const owner = await newOwner();
      const acceptances = [];
      for (let n = 0; n < 25; n += 1) acceptances.push(await invitationTo(owner, await app.user()));
      const [first, ...others] = acceptances;

      const stopped = await gate.stop(owner, (who) => changeSlug(owner, who), ORGANIZATION);
      const waiting = await gate.blocked(first);
      const answers = others.flatMap((accept, n) =>
        n % 10 === 5 ? [changeSlug(owner), accept()] : accept()
      );

      const all = [...(await gate.open(stopped, waiting)), ...(await Promise.all(answers))];
      expect(statuses(all)).toEqual(Array(28).fill(200));
    });

    it('accepts an invitation while another organization changes its slug', async () => {
      const accept = await invitationTo(await newOwner(), await app.user());
      const other = await newOwner();
      const change = await gate.stop(other, (who) => changeSlug(other, who), ORGANIZATION);

      expect((await gate.passes(accept())).status).toBe(200);
      expect(statuses(await gate.open(change))).toEqual([200]);
    });

    it('keeps the limit when an account joins one organization while it founds another', async () => {
      const [host, guest] = [await newOwner(), await newOwner()];
      const accept = await invitationTo(host, guest);

      const founding = await gate.stop(guest, signUp);
      const [founded, joined] = await gate.open(founding, await gate.blocked(accept));

      expect([founded.status, joined.code]).toEqual([201, 'LIMIT_REACHED']);
    });
  });

  describe('with a slow seedOrganization', () => {
    it('runs sign-ups side by side', async () => {
      const [slow, quick] = [await app.user(), await app.user()];
      const seeding = await gate.stop(slow, signUp);

      expect((await gate.passes(signUp(quick))).status).toBe(201);
      expect(statuses(await gate.open(seeding))).toEqual([201]);
    });

    it('answers another tenant during twenty sign-ups', async () => {
      const tenant = await newOwner();
      const founders = [];
      for (let n = 0; n < 20; n += 1) founders.push(await app.user());

      const answers = Promise.all(founders.map((who) => signUp(who.with({ 'X-Stop': 'api::' }))));
      await gate.untilStopped(4);
      for (let n = 0; n < 10; n += 1)
        expect(await gate.passes(tenant.read('projects'))).toHaveLength(1);

      for (let seeded = 0; seeded < 20;) {
        await gate.untilStopped(1);
        seeded += await app.run(() => globalThis.gate.stopped.splice(0).map((go) => go()).length);
      }
      expect(statuses(await answers)).toEqual(Array(20).fill(201));
    });

    it('gives a slug to only one of those who choose it or would get it from their name', async () => {
      const [first, second, third] = [await app.user(), await app.user(), await app.user()];

      const [taken, refused, numbered] = await gate.open(
        await gate.stop(first, (who) => signUp(who, { slug: 'initech' })),
        await gate.blocked(() => signUp(second, { slug: 'initech' })),
        await gate.blocked(() => signUp(third, { name: 'Initech' }))
      );

      expect([taken.data.slug, refused.code, numbered.data.slug]).toEqual([
        'initech',
        'SLUG_TAKEN',
        'initech-2',
      ]);
    });
  });

  it.each([
    ['email', 'wanted@example.test', 'Wanted@example.test', 'other@example.test'],
    ['username', 'wanted', 'wanted', 'other'],
  ])('gives one %s to only one of two accounts', async (field, value, same, other) => {
    const [first, second, third] = [await newOwner(), await newOwner(), await newOwner()];
    const change = (who, wanted) =>
      who.attempt(
        (strapi, id, data) =>
          strapi.db.transaction(() =>
            strapi.db.query('plugin::users-permissions.user').update({ where: { id }, data })
          ),
        who.id,
        { [field]: wanted }
      );

    const stopped = await gate.stop(first, (who) => change(who, value), 'users-permissions');
    expect((await gate.passes(change(third, other))).status).toBe(200);
    const [changed, refused] = await gate.open(
      stopped,
      await gate.blocked(() => change(second, same))
    );

    expect([changed.status, refused.code]).toEqual([200, 'VALUE_TAKEN']);
  });
});
