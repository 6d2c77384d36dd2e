import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import {
  DeleteObjectCommand,
  ListObjectsV2Command,
  PutBucketPolicyCommand,
  S3Client,
} from '@aws-sdk/client-s3';

import { describeOnce } from './once';
import { findProgram, freePort } from './programs';

const MINIO = process.env.MINIO_PATH ?? findProgram('minio');

const BUCKET = 'media';
const credentials = { accessKeyId: 'test-access-key', secretAccessKey: 'test-secret-key' };

/** Skipped without MinIO. `.ci/run` installs it. */
export const describeWithS3 = MINIO ? describeOnce : describe.skip;

/**
 * A MinIO of the tests' own, with one private bucket. Unlike MinIO, S3 answers 403 for a missing
 * object to a caller who may not list the bucket, so a proxy does that here.
 */
export function useS3() {
  let server, proxy, folder, options;
  let [appMayList, isClosed] = [true, false];
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tenancy-s3-'));
    mkdirSync(join(folder, 'data', BUCKET), { recursive: true });
    const address = `127.0.0.1:${await freePort()}`;
    server = spawn(MINIO, ['server', '--quiet', '--address', address, join(folder, 'data')], {
      stdio: 'ignore',
      env: {
        HOME: folder,
        MINIO_ROOT_USER: credentials.accessKeyId,
        MINIO_ROOT_PASSWORD: credentials.secretAccessKey,
        MINIO_BROWSER: 'off',
        MINIO_UPDATE: 'off',
      },
    });
    proxy = createServer((request, response) => {
      const { method, url, headers } = request;
      const mayList = appMayList && (headers.authorization || url.includes('X-Amz-Signature'));
      const passed = forward(
        `http://${address}${url}`,
        { method, headers, agent: false },
        (answer) => {
          const isHidden = answer.statusCode === 404 || (isClosed && method === 'HEAD');
          const status = isHidden && !mayList ? 403 : answer.statusCode;
          // A connection that is kept may be closed just as the next request takes it.
          answer.pipe(response.writeHead(status, { ...answer.headers, connection: 'close' }));
        }
      );
      request.pipe(passed.on('error', () => response.destroy()));
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    options = {
      endpoint: `http://127.0.0.1:${proxy.address().port}`,
      region: 'us-east-1',
      forcePathStyle: true,
      credentials,
    };
    const isReady = () =>
      fetch(`${options.endpoint}/minio/health/cluster`).then(
        ({ ok }) => ok,
        () => false
      );
    while (server.exitCode === null && !(await isReady())) await setTimeout(100);
  });
  afterAll(async () => {
    proxy.closeAllConnections();
    proxy.close();
    if (server.kill('SIGKILL')) await once(server, 'exit');
    rmSync(folder, { recursive: true, force: true });
  });

  function send(Command, input = {}) {
    const client = new S3Client(options);
    return client.send(new Command({ Bucket: BUCKET, ...input })).finally(() => client.destroy());
  }

  return {
    /** The `plugins` of an app that stores its files there. */
    plugins: (ACL = 'private') => ({
      upload: {
        config: {
          provider: 'aws-s3',
          providerOptions: {
            rootPath: 'app',
            s3Options: { ...options, params: { Bucket: BUCKET, ACL } },
          },
        },
      },
    }),
    keys: async () => ((await send(ListObjectsV2Command)).Contents ?? []).map(({ Key }) => Key),
    letAppList: (may) => void (appMayList = may),
    lose: (Key) => send(DeleteObjectCommand, { Key }),
    /** Lets anyone read its objects, or nobody. MinIO has policies instead of ACLs. */
    setPublic(isPublic) {
      isClosed = !isPublic;
      const statement = {
        Effect: isPublic ? 'Allow' : 'Deny',
        Principal: '*',
        Action: 's3:GetObject',
        Resource: `arn:aws:s3:::${BUCKET}/*`,
      };
      const Policy = JSON.stringify({ Version: '2012-10-17', Statement: [statement] });
      return send(PutBucketPolicyCommand, { Policy });
    },
  };
}
