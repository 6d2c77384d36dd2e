import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';

import { useApp } from '../support/app';
import { download, exportOf, importInto, purgeFrom, unpack } from '../support/archives';
import { describeOnce } from '../support/once';
import { attachmentOf, customerIn, reportsApp } from './reports-app';

/** A private bucket, as an upload provider sees it. */
const provider = {
  init: () => {
    const urlOf = ({ hash, ext }) => `${process.env.BUCKET}/${hash}${ext}`;
    return {
      upload: async (file) => {
        await fetch(urlOf(file), { method: 'PUT', body: file.buffer });
        Object.assign(file, { url: urlOf(file), provider_metadata: { key: 'bucket-secret' } });
      },
      delete: (file) => fetch(urlOf(file), { method: 'DELETE' }),
      isPrivate: () => true,
      getSignedUrl: (file) => ({ url: `${urlOf(file)}?signed` }),
    };
  },
};

describeOnce('without the option media', () => {
  const app = useApp({ ...reportsApp, config: { media: false } });
  const customer = () => customerIn(app);

  it('an archive goes into an app that isolates media and keeps them in a bucket', async () => {
    const objects = new Map();
    let broken = false;
    const bucket = createServer(async (request, response) => {
      const [key, signature] = request.url.split('?');
      if (request.method === 'PUT') objects.set(key, await buffer(request));
      else if (request.method === 'DELETE') objects.delete(key);
      else if (broken || signature !== 'signed') response.statusCode = 403;
      else response.write(objects.get(key));
      response.end();
    }).listen(0, '127.0.0.1');
    await once(bucket, 'listening');
    try {
      const { organization, frontend, rival, file } = await customer();
      const exported = await exportOf(app, organization);
      await purgeFrom(app, organization);
      await frontend.delete(`upload/files/${file.id}`);
      await app.start({
        config: {},
        files: { 'providers/bucket.js': provider },
        plugins: { upload: { config: { provider: 'bucket' } } },
        // Strapi lowers the case of a provider's name, so a path will not do.
        env: {
          NODE_PATH: join(app.folder, 'providers'),
          BUCKET: `http://127.0.0.1:${bucket.address().port}`,
        },
      });

      await importInto(app, exported.file);

      const attachment = await attachmentOf(frontend);
      expect(attachment.hash).not.toBe(file.hash);
      expect(String(await download(app, attachment))).toBe('Contents of plan.txt');
      expect((await rival.get(`upload/files/${attachment.id}`)).status).toBe(404);

      const entries = await unpack((await exportOf(app, organization)).file);
      expect(String(entries.find(({ bytes }) => bytes).bytes)).toBe('Contents of plan.txt');
      expect(JSON.stringify(entries)).not.toMatch(/bucket-secret|127\.0\.0\.1/);
      broken = true;
      await expect(exportOf(app, organization)).rejects.toThrow('status 403');

      await purgeFrom(app, organization);
      expect(objects.size).toBe(0);
    } finally {
      bucket.closeAllConnections();
      bucket.close();
    }
  });
});
