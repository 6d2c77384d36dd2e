import { FILE, GROUP, MEMBER_ROLE, PLUGIN_ID } from '../../common/uids';
import { missedUploadPatch, probeWrites } from '../../strapi/command/patches';
import { coreRoutes } from '../../strapi/command/surface';
import type { Tenant } from '../scratch/tenants';
import { activityProbes } from './activity';
import { downloadProbes } from './downloads';
import { request } from './operations';
import type { Check } from './probe';
import { roleProbes } from './roles';
import { createAdmin, ISOLATED, type Probe, type Setting } from './setting';
import { leak, type Verdict } from './verdicts';
import { viewAsProbes } from './view-as';
import { webhookProbes } from './webhooks';

// The query builder's condition is enough to keep outsiders from the core routes, so the route
// checks pass even if the plugin's other patches of Strapi do not work. These probes test those.

const PIXEL =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

const unlessMissed = (missed: string[]): Verdict =>
  missed.length > 0 ? leak(`Strapi went past the plugin’s ${missed.join(', ')}.`) : ISOLATED;

const writes: Probe = async ({ strapi, world }) =>
  unlessMissed(await probeWrites(strapi, world.dataFor(MEMBER_ROLE, 'rest')));

/** Without the plugin's middleware, deleting a document that does not exist succeeds for anyone. */
const documents: Probe = async (setting) => {
  const { id } = await createAdmin(setting);
  const organization = setting.world.rightful.organization.documentId;
  const groups = setting.strapi.documents(GROUP);
  return setting.service('scope').runAs({ adminUser: id, organization }, () =>
    groups.delete({ documentId: 'none' }).then(
      () => leak('The Document Service let an outsider write in an organization.'),
      (error) => (error.details?.code ? ISOLATED : Promise.reject(error))
    )
  );
};

const uploads: Probe = async ({ strapi, service, world, origin }) => {
  const isOwned = (await service('audit').ownedTypes()).some(({ uid }) => uid === FILE);
  const route = coreRoutes(strapi, FILE).find(({ action }) => action === 'find');
  if (!isOwned || !route) return undefined;
  const url = origin + route.path.replace(/\/files$/, '');
  const { headers } = world.rightful;
  const { id } = await world.entryFor(FILE, world.rightful);
  const form = new FormData();
  form.set('files', new Blob([Buffer.from(PIXEL, 'base64')], { type: 'image/png' }), 'verify.png');
  const requests = [
    ['upload', () => request('POST', url, headers, form)],
    ['replace', () => request('POST', `${url}?id=${id}`, headers, form)],
    ['remove', () => request('DELETE', `${url}/files/${id}`, headers)],
  ] as const;
  const missed: string[] = [];
  for (const [method, send] of requests) {
    let isAccepted = false;
    const names = await missedUploadPatch(strapi, method, async () => {
      isAccepted = (await send()).ok;
    });
    // A request that the app refuses changes no file, so it need not get as far as the patch.
    if (isAccepted) missed.push(...names);
  }
  return unlessMissed(missed);
};

const adminRoutes: Probe = async (setting) => {
  const { service, world, origin } = setting;
  const { id, login } = await createAdmin(setting);
  await service('member').add({ userGroup: world.other.group.documentId, adminUser: id });
  const session = await request('POST', `${origin}/admin/login`, {}, login);
  const token = session.ok && JSON.parse(session.body).data?.token;
  if (!token) return { result: 'closed', detail: `No editor can sign in: ${session.summary}` };
  const answer = await request('GET', `${origin}/admin/webhooks`, {
    Authorization: `Bearer ${token}`,
  });
  if (answer.ok) return leak('A tenant’s editor could use an admin route that is for staff.');
  if (answer.body.includes('PLATFORM_ONLY')) return ISOLATED;
  if (answer.forbidden) return { result: 'closed', detail: answer.summary };
  throw new Error(answer.summary);
};

/** Tries the draft of the first public type with the preview link of each organization's editor. */
const previews: Probe = async (setting) => {
  const { strapi, service, world, origin } = setting;
  // An organization without a site gets no link.
  strapi.config.set(`plugin::${PLUGIN_ID}.siteUrl`, () => 'https://verify.invalid');
  for (const { uid, public: isPublic } of await service('audit').ownedTypes()) {
    const route = coreRoutes(strapi, uid).find(({ action }) => action === 'find');
    const draft = isPublic && route && (await world.draftFor(uid, world.rightful));
    if (!draft) continue;
    const previewAs = async (tenant: Tenant): ReturnType<typeof request> => {
      const action = 'plugin::content-manager.explorer.read';
      const { id } = await createAdmin(setting, {
        action,
        subject: uid,
        properties: { locales: null },
      });
      await service('member').add({ userGroup: tenant.group.documentId, adminUser: id });
      const { documentId } = await world.entryFor(uid, tenant);
      const link = await service('scope').runAs({ adminUser: id }, () =>
        service('site').previewUrlOfEntry(uid, documentId)
      );
      const query = `status=draft&filters[documentId]=${draft.documentId}`;
      return request('GET', `${origin}${route.path}?${query}`, {
        'X-Tenant-ID': world.rightful.organization.documentId,
        'X-Tenant-Preview': new URL(link ?? origin).searchParams.get('preview') ?? '',
      });
    };
    if ((await previewAs(world.other)).body.includes(draft.documentId))
      return leak('Another organization’s preview link opened a draft.');
    const own = await previewAs(world.rightful);
    if (own.body.includes(draft.documentId)) return ISOLATED;
    // The app's own policies or controller may keep drafts from this route.
    return { result: 'closed', detail: `The editor’s own link opens no draft: ${own.summary}` };
  }
  return undefined;
};

const PROBES = {
  writes,
  documents,
  uploads,
  'admin routes': adminRoutes,
  previews,
  ...webhookProbes,
  ...activityProbes,
  ...roleProbes,
  ...viewAsProbes,
  ...downloadProbes,
};

export async function probeHooks(setting: Setting): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [operation, probe] of Object.entries(PROBES)) {
    const verdict = await probe(setting).catch((error: Error): Verdict => ({
      result: 'unproven',
      detail: `The probe failed: ${error.message}`,
    }));
    if (verdict) checks.push({ contentType: `plugin::${PLUGIN_ID}`, operation, ...verdict });
  }
  return checks;
}
