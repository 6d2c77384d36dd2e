import { setting } from '../../config';
import { loadHoldings } from '../context/holdings';
import { ownedTypes } from '../plan/registry';
import { namingByKey } from '../context/selectors';
import { FILE, FOLDER } from '../../common/uids';
import { host } from '../../strapi/host/host';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../strapi/database/sql';

/** Counting stops here, so that it stays cheap. */
const MOST = 10_000;

/** Not files, since shared entries and avatars show ownerless ones by design. */
async function warnOfOwnerless(): Promise<void> {
  for (const { uid } of ownedTypes().filter((type) => ![FILE, FOLDER].includes(type.uid))) {
    const rows = await run<string[]>(
      from(tableOf(uid))
        .whereNull(ORGANIZATION_COLUMN)
        .whereNull(GROUP_COLUMN)
        .limit(MOST)
        .pluck('document_id')
    );
    if (rows.length === 0) continue;
    const count = `${rows.length === MOST ? 'at least ' : ''}${new Set(rows).size}`;
    host().log.warn(
      `[tenancy] ${uid}: ${count} ownerless entries, which no tenant reaches. Give them to a group with "strapi-tenancy adopt".`
    );
  }
}

async function warnOfUnknownDefault(): Promise<void> {
  const key = setting('defaultOrganization');
  if (!key || (await loadHoldings({ kind: 'visitor' }, namingByKey(key).clues)).named) return;
  host().log.warn(
    `[tenancy] There is no organization "${key}", which "defaultOrganization" names, so visitors who name none are refused. Run "strapi-tenancy init --data-only --users <role>", or correct the option.`
  );
}

/** Of what makes a site look empty. */
export async function warnOfDarkContent(): Promise<void> {
  await warnOfOwnerless();
  await warnOfUnknownDefault();
}
