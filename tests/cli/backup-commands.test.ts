import { attachmentOf, customerIn, reportsApp } from '../backup/reports-app';
import { useApp } from '../support/app';
import { newPath } from '../support/archives';
import { command } from '../support/command';
import { ORGANIZATION } from '../support/fixtures';
import { describeOnce } from '../support/once';
import { uid } from '../support/schemas';

describeOnce('with media: false', () => {
  const app = useApp({ ...reportsApp, config: { media: false } });
  const customer = () => customerIn(app);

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

    await frontend.create('reports', { name: 'Later' });
    const replaced = await command(app, 'import', path, '--replace');
    expect(replaced.stdout).toMatch(/^Replaced the content of back.*report.report +0 +0 +1 +1 /s);

    const flags = ['--copy', '--without-members', '--name', 'Last Monday', '--json'];
    const copied = await command(app, 'import', path, ...flags);
    expect(copied.json).toMatchObject({ organization: { name: 'Last Monday' }, members: 0 });
    expect(await frontend.read('reports')).toHaveLength(1);
  }, 300_000);
});
