import { Button } from '@strapi/design-system';
import { Download } from '@strapi/icons';
import { useAuth } from '@strapi/strapi/admin';
import { type ReactElement, useEffect, useRef, useState } from 'react';

import { backendUrl } from '../../editor/tenant-headers';
import { useText } from '../../use-text';
import { answerOf, send, urlOf, useAttempt } from '../api';
import { saveFile } from '../parts/files';
import { Card, Heading, Note } from '../parts/layout';
import { useCan } from '../permissions';
import { useOrganization } from './context';

interface Progress {
  received: number;
  /** The server's estimate, which the archive may exceed. */
  expected: number;
}

/** A browser keeps a large blob on disk, so the archive need not fit in memory. */
function receive(response: Response, report: (progress: Progress) => void): Promise<Blob> {
  const expected = Number(response.headers.get('X-Estimated-Length'));
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      report({ received: (received += chunk.length), expected });
      next.enqueue(chunk);
    },
  });
  return new Response(response.body?.pipeThrough(counter)).blob();
}

/** Undefined before the answer begins, and once it is larger than the estimate. */
const shareOf = ({ received, expected }: Progress): number | undefined =>
  received < expected ? received / expected : undefined;

export function DownloadCard(): ReactElement | null {
  const [text, attempt] = [useText(), useAttempt()];
  const { organization, path, platform } = useOrganization();
  const [progress, setProgress] = useState<Progress>();
  const request = useRef<AbortController>();
  const token = useRef<string | null>(null);
  token.current = useAuth('DownloadCard', (auth) => auth.token);
  useEffect(() => () => request.current?.abort(), []);

  async function download(signal: AbortSignal): Promise<void> {
    // Strapi's client cannot show progress. But a request through it renews an expired token.
    await send('GET', urlOf('viewer'), undefined, signal);
    const headers = { Authorization: `Bearer ${token.current}` };
    const url = backendUrl() + urlOf(`${path}/archive`);
    const response = await answerOf(fetch(url, { headers, signal }));
    if (!response.ok) throw (await answerOf(response.json())).error;
    const archive = await receive(response, setProgress).catch(() => {
      throw new Error(text('download.broken'));
    });
    const [, name] =
      /filename="(.+?)"/.exec(response.headers.get('Content-Disposition') ?? '') ?? [];
    saveFile(name ?? 'archive.tar.gz', archive);
  }

  async function start(): Promise<void> {
    const { signal } = (request.current = new AbortController());
    setProgress({ received: 0, expected: 0 });
    await attempt(() => download(signal).catch((error) => signal.aborted || Promise.reject(error)));
    setProgress(undefined);
  }

  if (!useCan('manage') || !(platform || organization.plainRole === 'owner')) return null;
  return (
    <Card>
      <Heading title={text('download.title')} note={text('download.note')}>
        <Button
          variant="secondary"
          startIcon={progress ? undefined : <Download />}
          onClick={progress ? () => request.current?.abort() : start}
        >
          {text(progress ? 'download.cancel' : 'download.start')}
        </Button>
      </Heading>
      {progress && (
        <>
          <progress
            aria-label={text('download.title')}
            value={shareOf(progress)}
            style={{ width: '100%' }}
          />
          <Note>
            {text('download.progress', { size: Math.round(progress.received / 1e5) / 10 })}
          </Note>
        </>
      )}
    </Card>
  );
}
