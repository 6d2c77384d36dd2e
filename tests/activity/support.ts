export const ACTIVITY = 'multi-tenant/activity';

export const recordsOf = (reader, filter = {}) =>
  reader.read(ACTIVITY, { pageSize: 100, ...filter });

/** The records that `act` adds for this reader, oldest first. */
export async function recordedBy(reader, act) {
  const known = new Set((await recordsOf(reader)).map(({ id }) => id));
  await act();
  return (await recordsOf(reader)).filter(({ id }) => !known.has(id)).reverse();
}

/** Each record as its action and its fields, such as "entry.update name". */
export const linesOf = (records) =>
  records.map(({ action, fields }) => [action, ...[...fields].sort()].join(' '));

export const PLATFORM = { kind: 'platform', documentId: null, name: null };

export const asActor = ({ documentId, username }) => ({ kind: 'user', documentId, name: username });

/** `app.acme()`, with an owner of each organization. */
export async function tenants(app) {
  const all = await app.acme();
  return {
    ...all,
    owner: await app.user(all.head.group, 'owner'),
    rivalOwner: await app.user(all.rival.group, 'owner'),
  };
}

/** Stores records straight in the table. Each of `rows` overrides some columns. */
export const seed = (app, { documentId }, rows) =>
  app.run(
    async (strapi, organization, rows) => {
      const all = rows.map(({ age = 0, ...row }) => ({
        ...{ organization, action: 'entry.update', actor_kind: 'platform', actor: 'platform' },
        ...row,
        created_at: new Date(Math.floor(Date.now() / 60_000) * 60_000 - age * 86_400_000),
      }));
      await strapi.db.connection.batchInsert('tenancy_activities', all, 100);
    },
    documentId,
    rows
  );
