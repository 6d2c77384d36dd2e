import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';

import { describeOnce } from './once';
import { findProgram, freePort } from './programs';

const MINIO = process.env.MINIO_PATH ?? findProgram('minio');

const BUCKET = 'media';
const credentials = { accessKeyId: 'test-access-key', secretAccessKey: 'test-secret-key' };

/** Skipped without MinIO. `.ci/run` installs it. */
export const describeWithS3 = MINIO ? describeOnce : describe.skip;

/** A MinIO of the tests' own, with one private bucket. */
export function useS3() {
  let server, folder, options;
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
    options = {
      endpoint: `http://${address}`,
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
    if (server.kill('SIGKILL')) await once(server, 'exit');
    rmSync(folder, { recursive: true, force: true });
  });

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
    async keys() {
      const client = new S3Client(options);
      const { Contents = [] } = await client.send(new ListObjectsV2Command({ Bucket: BUCKET }));
      client.destroy();
      return Contents.map(({ Key }) => Key);
    },
  };
}
