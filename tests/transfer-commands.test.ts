import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';

import { useApp } from './support/app';
import { download, exportOf, importInto, newPath, purgeFrom, unpack } from './support/archives';
import { command } from './support/command';
import { CLIENT } from './support/database';
import { ORGANIZATION } from './support/fixtures';
import { text, uid, userGroup } from './support/schemas';

const report = {
  tenancy: { scoped: true },
  attributes: { name: text, userGroup, attachment: { type: 'media', multiple: false } },
};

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

// None of this depends on the database.
(CLIENT === 'sqlite' ? describe : describe.skip)('without the option media', () => {
  const app = useApp({ types: { report } });

  async function customer() {
    const tenants = await app.acme();
    const [file] = (await tenants.frontend.upload('plan.txt')).body;
    await tenants.frontend.create('reports', { name: 'Plan', attachment: file.id });
    return { ...tenants, file };
  }
  const attachmentOf = async (client) =>
    (await client.read('reports', { populate: 'attachment' }))[0].attachment;

  it('the commands export, purge and import an organization, and leave shared files', async () => {
    const { organization, frontend, file } = await customer();
    const { slug, documentId } = organization;
    const path = newPath(app);

    const exported = await command(app, 'export', slug, path);
    expect(exported.stdout).toMatch(/^Exported .*api::report.report +1\n.*Wrote \d+ bytes/s);
    expect(exported.stderr).toContain('api::report.report: 1 of 1');

    expect((await command(app, 'purge', slug)).status).toBe(1);
    const purged = await command(app, 'purge', documentId, '--confirm', slug, '--json');
    expect(purged.json).toMatchObject({ entries: { [uid('report')]: 1 }, sharedFiles: 1 });
    expect(await app.documents(ORGANIZATION, 'findOne', { documentId })).toBeNull();

    const imported = await command(app, 'import', path, '--slug', 'back');
    expect([imported.status, imported.stdout]).toEqual([
      0,
      expect.stringMatching(/^Imported back/),
    ]);
    expect(await attachmentOf(frontend)).toMatchObject({ id: file.id, url: file.url });
  }, 300_000);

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
        config: { media: true },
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
