import { useState } from 'react';

import { send, urlOf, write } from '../api';
import { useOrganization } from '../organization/context';
import type { BatchResult, PreviewRow } from '../types';

const BATCH_SIZE = 25;

/** Sends the rows a few at a time. After an error, `sendAll` goes on from where it stopped. */
export function useBatches(rows: PreviewRow[]): BatchResult & { sendAll(): Promise<void> } {
  const path = `${useOrganization().path}/invitations`;
  const [result, setResult] = useState<BatchResult>({ outcomes: [], undelivered: '' });

  async function post(start: number): Promise<BatchResult> {
    const data = { invitees: rows.slice(start, start + BATCH_SIZE).map((row) => row.invitee) };
    // Only the last batch makes the screen's lists load again.
    if (start + BATCH_SIZE >= rows.length) return write('POST', path, data);
    return send('POST', urlOf(path), data);
  }

  async function sendAll(): Promise<void> {
    for (let start = result.outcomes.length; start < rows.length; start += BATCH_SIZE) {
      const batch = await post(start);
      setResult(({ outcomes, undelivered }) => ({
        outcomes: [...outcomes, ...batch.outcomes],
        undelivered: undelivered + batch.undelivered,
      }));
    }
  }
  return { ...result, sendAll };
}
