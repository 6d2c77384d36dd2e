import { app, create, PROJECT } from '../ownership/ownership.setup';
import { names } from '../support/client';
import { command } from '../support/command';
import { describeOnce } from '../support/once';

describeOnce('the command', () => {
  it('explains itself, and fails on wrong use, without starting the app', async () => {
    expect(await command(app, '--help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('adopt'),
    });
    expect((await command(app, 'move', '--help')).stdout).toContain('--dry-run');
    expect((await command(app, 'adopt', '--all')).stderr).toContain('--group or --parent');
    expect((await command(app, 'nonsense')).status).toBe(1);
  });

  it('fails an audit until the entries are adopted, with only JSON on stdout', async () => {
    const { frontend } = await app.acme();
    await create(PROJECT, { name: 'Old' });

    const before = await command(app, 'audit', '--json');
    const adopted = await command(app, 'adopt', '--all', '--group', frontend.group.documentId);
    const after = await command(app, 'audit');

    expect([before.status, adopted.status, after.status]).toEqual([1, 0, 0]);
    expect(before.json.findings).toMatchObject([{ code: 'OWNERLESS_ENTRIES', count: 1 }]);
    expect(before.stderr).toMatch(/api::project.project: \d+ of \d+/);
    expect(adopted.stdout).toMatch(/Adopted:\s+api::project.project\s+1/);
    expect(names(await frontend.read('projects'))).toEqual(['Old']);
  });

  it('prints the list of a refused move', async () => {
    const { frontend, rival } = await app.acme();
    const first = await frontend.create('projects', {});
    const second = await frontend.create('projects', { related: [first.documentId] });

    const { status, json, stderr } = await command(
      app,
      'move',
      PROJECT,
      first.documentId,
      '--group',
      rival.group.documentId,
      '--dry-run',
      '--json'
    );

    expect(status).toBe(1);
    expect(json.error.code).toBe('LINK_ACROSS_ORGANIZATIONS');
    expect(stderr).toContain(second.documentId);
  });
});
