import { ACTIVITY } from '../../common/uids';
import { setting } from '../../config';
import { bypass } from '../../core/context/bypass';
import { lockValues } from '../../strapi/database/locks/values';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import type { Member } from '../../types';
import { record } from './insert';

const action = 'member.viewAs';

const QUIET_MS = 15 * 60_000;

/**
 * Records that staff viewed an organization, given by its documentId, as this member. Call it for
 * each request of a view: it adds at most one record in 15 minutes.
 */
export async function recordViewAs(
  organization: string,
  { documentId, email: name }: Pick<Member, 'documentId' | 'email'>
): Promise<void> {
  async function isRecent(): Promise<boolean> {
    const recent = from(tableOf(ACTIVITY))
      .where({ organization, subject: documentId, action })
      .where('created_at', '>', new Date(Date.now() - QUIET_MS));
    return (await run(recent.first('id'))) !== undefined;
  }
  if (!setting('activity') || (await isRecent())) return;
  await bypass('platform job', () =>
    atomically(async () => {
      // The admin panel sends its requests in parallel.
      await lockValues(null, [`view of ${organization} as ${documentId}`]);
      if (!(await isRecent())) await record({ action }, [{ organization, documentId, name }]);
    })
  );
}
