import { batches, groupBy, unique } from '../../../common/collections';
import { FILE, ORGANIZATION } from '../../../common/uids';
import { ownerColumns, ownerSql } from '../../../core/ownership/versions';
import { stepSql } from '../../../core/plan/tenant-links';
import { linkOf } from '../../../strapi/database/links';
import { withLookups } from '../../../strapi/database/plans';
import { inList, runPrepared } from '../../../strapi/database/prepared';
import { from, quote, tableOf } from '../../../strapi/database/sql';
import { perApp } from '../../../strapi/host/host';
import type { FileUse } from '../ownership/file-uses';
import { fileLinksOf } from '../urls/file-fields';
import { hashesOfName } from '../urls/file-names';
import { isOpenToAll, type State } from './shown';

// Finding the entries that use a file takes about ten statements, and checking that one given entry
// still shows it takes one. So the process remembers where it last found each public file. That is
// only where to look first: the database decides each time, so nothing here can go stale.

const MAX_FILES = 20_000;

/** A media field or a relation, with the components that lead to it from a content type. */
interface Field {
  uid: string;
  attribute: string;
  /** Selects the field's files with their entries, which are `e`. More conditions may follow. */
  sql: string;
}

const fields = perApp(() => new Map<string, Field>());

/** By the file's hash. */
const known = perApp(() => new Map<string, { field: Field; entry: number }>());

function fieldOf({ entry: { uid }, attribute, steps }: FileUse): Field {
  const links = steps.map((step) => linkOf(step.uid, step.attribute));
  const reached = (depth: number): string =>
    depth < 0 ? 'e.id' : `l${depth}.${links[depth].targetColumn}`;
  const query = withLookups(
    from(`${tableOf(uid)} as e`),
    links.map(({ table, sourceColumn: column }, depth) => ({
      table,
      as: `l${depth}`,
      column,
      equals: reached(depth - 1),
    }))
  )
    .joinRaw(`left join ?? o on o.id = ${ownerSql(uid, 'e').organization}`, [tableOf(ORGANIZATION)])
    .select({ file_id: reached(links.length - 1), publishedAt: 'e.published_at', state: 'o.state' })
    .select({ organization: ownerColumns(uid, 'e').organization });
  for (const [depth, link] of links.entries())
    query.whereRaw(stepSql({ link, target: steps[depth + 1]?.uid ?? FILE }, `l${depth}`));
  return { uid, attribute, sql: query.toQuery() };
}

/** A URL in a text is no link, and cannot be checked in SQL. */
function isLink({ steps }: FileUse): boolean {
  const last = steps[steps.length - 1];
  return fileLinksOf(last.uid).some(({ attribute }) => attribute === last.attribute);
}

/** Remembers one of the uses that show a file to everyone. */
export function rememberUse(hash: string, uses: FileUse[]): void {
  const use = uses.find(isLink);
  if (!use) return;
  const key = JSON.stringify(use.steps);
  const field = fields().get(key) ?? fieldOf(use);
  fields().set(key, field);
  const [oldest] = known().set(hash, { field, entry: use.entry.id }).keys();
  if (known().size > MAX_FILES) known().delete(oldest);
}

interface Row extends Pick<State, 'state'> {
  id: number;
  hash: string;
  organization: number | null;
  publishedAt: unknown;
  file_id: number | null;
}

interface Candidate {
  name: string;
  hashes: string[];
  hash: string;
  entry: number;
}

/** Returns the names whose files are all shown to everyone in this field. */
async function shownIn({ uid, attribute, sql }: Field, all: Candidate[]): Promise<string[]> {
  const entries = inList('e.id', unique(all.map(({ entry }) => entry)));
  const hashes = inList('f.hash', unique(all.flatMap((one) => one.hashes)));
  const rows = await runPrepared<Row>(
    `select f.id, f.hash, u.* from ${quote(tableOf(FILE))} f
    left join (${sql} and ${entries.sql}) u on u.file_id = f.id where ${hashes.sql}`,
    [...entries.bindings, ...hashes.bindings]
  );
  const isOpen = ({ file_id: file, organization, state, publishedAt }: Row): boolean =>
    file !== null &&
    isOpenToAll(
      { uid, organization, publishedAt, group: null },
      attribute,
      organization === null ? [] : [{ id: organization, state }]
    );
  const open = new Set(rows.filter(isOpen).map(({ id }) => id));
  const byHash = groupBy(rows, ({ hash }) => hash.toLowerCase());
  return all.flatMap(({ name, hash, hashes: possible }) => {
    const files = possible.flatMap((one) => byHash.get(one.toLowerCase()) ?? []);
    if (files.length > 0 && files.every(({ id }) => open.has(id))) return name;
    known().delete(hash);
    return [];
  });
}

/** Leaves out the stored names of files that are still shown where they were last found. */
export async function withoutStillShown(names: string[]): Promise<string[]> {
  const candidates = unique(names).flatMap((name) => {
    const hashes = hashesOfName(name);
    const hash = hashes.find((one) => known().has(one)) ?? '';
    const use = known().get(hash);
    return use ? { name, hashes, hash, ...use } : [];
  });
  const checks = [...groupBy(candidates, (one) => one.field)].flatMap(([field, same]) =>
    batches(same).map((batch) => shownIn(field, batch))
  );
  const shown = new Set((await Promise.all(checks)).flat());
  return names.filter((name) => !shown.has(name));
}
