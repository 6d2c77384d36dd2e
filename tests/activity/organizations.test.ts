import omit from 'lodash/omit';

import { app, tenant } from '../sharing/sharing.setup';
import { edited, exportOf, importInto, purgeFrom } from '../support/archives';
import { uniqueName } from '../support/fixtures';
import { attempt, queryAs } from '../support/queries';
import { uid } from '../support/schemas';
import { useDns } from '../support/sites';
import { PLATFORM, recordedBy, recordsOf, seed } from './support';

const dns = useDns(app);
let acme, globex;

beforeEach(async () => {
  [acme, globex] = [await tenant('Acme'), await tenant('Globex')];
});

describe('another organization', () => {
  it('does not learn the name of someone who submits an entry', async () => {
    const records = await recordedBy(acme.owner, async () => {
      for (const sender of [acme.visitor, globex.owner.in(acme), (await app.token()).in(acme)])
        await sender.create('messages', { name: 'Hello' });
    });

    expect(records.map(({ actor }) => actor)).toEqual(
      Array(3).fill({ kind: 'visitor', documentId: null, name: null })
    );
  });

  it('does not learn the account of someone who declines its invitation', async () => {
    const data = { email: globex.owner.email, userGroup: acme.group.documentId };
    const { documentId } = await acme.owner.create('multi-tenant/invitations', data);
    const decline = () =>
      attempt(globex.owner, 'invitation', 'decline', { invitation: documentId });

    expect(await recordedBy(acme.owner, decline)).toMatchObject([
      { action: 'invitation.decline', name: data.email, actor: { kind: 'visitor', name: null } },
    ]);
  });

  it('does not learn who took over its domain', async () => {
    const hostname = `${uniqueName('shop')}.test`;
    await dns.verified(acme.owner, hostname);
    dns.records.clear();

    expect(await recordedBy(acme.owner, () => dns.verified(globex.owner, hostname))).toMatchObject([
      { action: 'domain.update', name: hostname, actor: PLATFORM },
    ]);
  });

  it('gets no record of a bulk write that skips its library entries', async () => {
    const library = await tenant('Library', { library: true });
    await library.owner.create('themes', { name: 'Dark' });
    await acme.owner.create('themes', { name: 'Dark' });
    const deleteAll = () =>
      queryAs(acme.owner, uid('theme'), 'deleteMany', { where: { name: 'Dark' } });

    expect(await acme.owner.read('themes')).toHaveLength(2);
    expect(await recordedBy(library.owner, deleteAll)).toEqual([]);
    expect(await recordsOf(acme.owner, { action: 'entry.delete' })).toHaveLength(1);
  });
});

describe('an organization’s activity', () => {
  const entryRecords = async ({ documentId: organization }) =>
    (await app.service('activity', 'list', { organization, pageSize: 100 })).records
      .filter(({ action }) => action.startsWith('entry.'))
      .map((record) => omit(record, 'id'));

  beforeEach(async () => {
    const { documentId } = await acme.owner.create('menus', { name: 'Main' });
    await acme.owner.update(`menus/${documentId}`, { name: 'Top' });
    await seed(app, acme, [{ subject: 'first' }, { subject: 'second' }]);
  });

  it('is purged with it, and comes back from its archive', async () => {
    const before = await entryRecords(acme);
    const { file } = await exportOf(app, acme);
    await purgeFrom(app, acme);
    const left = await app.run(
      (strapi, organization) => strapi.db.connection('tenancy_activities').where({ organization }),
      acme.documentId
    );
    await importInto(app, file);

    expect([before.length, left]).toEqual([4, []]);
    expect(await entryRecords(acme)).toEqual(before);
  });

  it('is not in a copy', async () => {
    const { file } = await exportOf(app, acme);
    const { organization } = await importInto(app, file, { copy: true, name: uniqueName('Copy') });

    expect(await entryRecords(organization)).toEqual([]);
  });

  it('is refused from an archive in which it is damaged', async () => {
    const file = await edited(app, (await exportOf(app, acme)).file, ({ entries }) => {
      entries.find(({ json }) => json?.name === 'activity').json.items[0].details = '{';
    });
    await purgeFrom(app, acme);

    await expect(importInto(app, file)).rejects.toThrow(/damaged/);
  });
});
