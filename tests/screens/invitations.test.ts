import { at, manage, previewFile } from '../support/screens';
import {
  acme,
  app,
  globex,
  group,
  groups,
  inbox,
  manager,
  newAddress,
  owner,
  rival,
  viewer,
} from './screens.setup';

describe('invitations', () => {
  it('mails an admin account a link into the panel, which that account alone accepts', async () => {
    const newcomer = await app.admin();
    const { invitation } = await owner
      .with({ Origin: 'http://localhost:1337' })
      .create(group('backend', '/members'), { email: newcomer.email, kind: 'adminUser' });
    const path = `/admin/plugins/multi-tenant/accept?token=${invitation.token}`;
    const accept = (client) =>
      client.post(manage('invitations/accept'), { token: invitation.token });

    expect(invitation.link).toBe(`http://localhost:1337${path}`);
    expect(inbox.at(-1).to.text).toBe(newcomer.email);
    expect(inbox.at(-1).text).toContain(path);
    expect(inbox.at(-1).text).not.toContain('localhost:1337');
    expect((await accept(rival)).code).toBe('INVITATION_FOR_OTHER_ADDRESS');
    expect((await accept(app.visitor)).status).toBe(401);
    expect((await accept(newcomer.in(globex))).data.userGroup.name).toBe('Backend');
    expect((await accept(newcomer)).code).toBe('INVITATION_INVALID');
  });

  it('sends a batch row by row, and hands back what no mail delivered', async () => {
    const row = (name) => ({ email: newAddress(), userGroup: groups[name].documentId });
    const invitees = [row('frontend'), row('backend'), row('rival'), null];
    const batch = (client) => client.post(at(acme, 'invitations'), { invitees });
    const error = { error: expect.any(String) };
    const { outcomes, undelivered } = (await batch(manager)).data;

    expect(outcomes).toEqual([{ mail: 'skipped' }, error, error, error]);
    expect(undelivered).toMatch(new RegExp(`^${invitees[0].email},'?[\\w-]{43}\r\n$`));
    expect((await batch(viewer)).data.outcomes).toEqual([error, error, error, error]);
    expect((await batch(rival)).status).toBe(404);
    expect((await manager.read(at(acme, 'invitations'))).items).toMatchObject([
      { email: invitees[0].email },
    ]);
    expect((await viewer.read(at(acme, 'invitations'))).total).toBe(0);
  });

  it('previews a file for managers only, within their branch', async () => {
    const content = 'email,group,role\na@x.test,Backend\nb@x.test,,owner\nc@x.test';
    const preview = (client) =>
      previewFile(client, acme, content, { userGroup: groups.frontend.documentId });

    expect((await preview(manager)).data.rows.map(({ problem }) => problem)).toEqual([
      'groupUnknown',
      'roleTooHigh',
      undefined,
    ]);
    expect((await preview(viewer)).code).toBe('ROLE_TOO_LOW');
    expect((await preview(rival)).status).toBe(404);
    expect((await preview(app.visitor)).status).toBe(401);
  });
});
