import { randomUUID } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';

import { factories } from '@strapi/strapi';

import { MEMBER_ROLE, ORGANIZATION } from '../../../rules/uids';
import { host, internals } from '../../app/host';
import { requireAsCore } from '../../app/packages';
import { ROUTE_RULES } from '../admin-routes';
import { READS, WRITES } from '../entity-manager';
import { patches } from '../patch';
import {
  AUTH,
  controller,
  ENTITY_MANAGER,
  KNEX,
  KNEX_CLIENT,
  methodName,
  panelService,
  part,
  PERMISSIONS,
  type Place,
  STORAGE_PROVIDER,
  uploadService,
} from '../places';
import { ownCodeOf } from './own-code';
import type { Trial } from './trials';

type Start = Trial['start'];

const trial = (place: Place, method: string, start: Start): Trial => ({
  patch: methodName(place, method),
  start,
});

/** Starts calls in one of Strapi's packages. The app's own code gets none that it did not ask for. */
function callsInto(
  name: string
): (place: Place, method: string, args: () => Promise<unknown[]>) => Start {
  const isOwn = ownCodeOf(name);
  return (place, method, args) => async () => {
    const object = place.find();
    const known = patches().get(methodName(place, method));
    const isPatch = known?.layers.includes(object[method]);
    if (!isOwn(isPatch ? known?.layers[0] : object[method]))
      throw new Error(`${methodName(place, method)} is not Strapi’s own`);
    return object[method](...(await args()));
  };
}

/** The arguments of a controller's action, for a caller who may do anything. */
const asRequest =
  ({ params = {}, query = {}, notFound, ...request }: Record<string, object> = {}) =>
  async (): Promise<unknown[]> => {
    const nothing = { get: (): undefined => undefined };
    const userAbility = await requireAsCore('@strapi/permissions')
      .engine.new({ providers: { action: nothing, condition: nothing } })
      .generateAbility([{ action: 'manage', subject: 'all' }]);
    const state = {
      isAuthenticated: true,
      auth: { strategy: {} },
      userAbility,
      user: { id: 0, roles: [] },
    };
    return [{ params, query, state, notFound, request: { body: {}, query, ...request } }];
  };

/** For an action that looks only after its patch, so that a 404 means that it went past it. */
const MAY_FIND_NOTHING = { notFound: (): void => undefined };

function databaseTrials(): Trial[] {
  const { db } = internals();
  const rows = db.query(MEMBER_ROLE);
  const query =
    (method: string): Start =>
    () =>
      rows[method]({ where: { id: 0 }, data: method === 'createMany' ? [] : { id: 0 } });
  const transaction: Start = () => db.connection.transaction(async () => undefined);
  return [
    // `create` has no input that names nothing, and the proof of rows has called it.
    ...[...READS, ...WRITES.filter((method) => method !== 'create')].map((method) =>
      trial(ENTITY_MANAGER, method, query(method))
    ),
    trial(ENTITY_MANAGER, 'load', () => db.query(ORGANIZATION).load({ id: 0 }, 'createdBy')),
    trial(KNEX_CLIENT, 'runner', () => db.connection.raw('select 1')),
    trial(KNEX_CLIENT, 'transaction', transaction),
    trial(KNEX, '_transaction', transaction),
  ];
}

function routeTrials(): Trial[] {
  const route: Start = async () => {
    const { stack } = internals()
      .server.api('admin')
      .listRoutes()
      .find(({ path }: any) => path === '/admin/information');
    return stack.at(-1)(...(await asRequest()()));
  };
  const core = (): any => factories.createCoreController(MEMBER_ROLE as any)({ strapi: host() });
  return [
    trial(AUTH, 'authenticate', route),
    trial(AUTH, 'verify', route),
    { patch: ROUTE_RULES, start: route },
    trial(part('contentAPI', 'validate'), 'input', () => core().validateInput({}, {})),
    trial(part('contentAPI', 'sanitize'), 'input', () => core().sanitizeInput({}, {})),
  ];
}

function panelTrials(): Trial[] {
  const call = callsInto('@strapi/content-manager');
  const action = (name: string, method: string, more: object = {}): Start =>
    call(
      controller(`plugin::content-manager.${name}`),
      method,
      asRequest({ params: { model: ORGANIZATION }, ...more })
    );
  const list = action('collection-types', 'find');
  return [
    { ...trial(PERMISSIONS, 'createPermissionsManager', list), onResult: 'sanitizeQuery' },
    trial(panelService('document-manager'), 'findPage', list),
    trial(
      panelService('document-manager'),
      'findMany',
      action('single-types', 'find', MAY_FIND_NOTHING)
    ),
    trial(panelService('homepage'), 'getCountDocuments', action('homepage', 'getCountDocuments')),
  ];
}

function uploadTrials(filepath: string): Trial[] {
  const call = callsInto('@strapi/upload');
  const [upload, file, folder, provider] = ['upload', 'file', 'folder', 'provider'].map(
    uploadService
  );
  const action = (name: string, method: string, request: Record<string, object>): Start =>
    call(controller(`plugin::upload.${name}`), method, asRequest(request));
  const sent = (): object => ({
    filepath,
    originalFilename: 'proof.txt',
    mimetype: 'text/plain',
    size: 1,
  });
  const [none, files] = [{ id: '0' }, { files: sent() }];
  const store = call(upload, 'upload', async () => [{ data: {}, files: sent() }]);
  const deleteMany = action('admin-folder-file', 'deleteMany', {
    body: { fileIds: [0], folderIds: [0] },
  });
  const stores = STORAGE_PROVIDER.find().uploadStream ? 'uploadStream' : 'upload';
  return [
    ...['content-api', 'admin-upload'].flatMap((name) => [
      trial(upload, 'upload', action(name, 'uploadFiles', { files })),
      trial(upload, 'replace', action(name, 'replaceFile', { files, query: none })),
    ]),
    ...['content-api', 'admin-file'].map((name) =>
      trial(upload, 'remove', action(name, 'destroy', { params: none }))
    ),
    trial(
      uploadService('api-upload-folder'),
      'getAPIUploadFolder',
      action('content-api', 'uploadFiles', { files })
    ),
    trial(file, 'deleteByIds', deleteMany),
    trial(folder, 'deleteByIds', deleteMany),
    trial(folder, 'create', action('admin-folder', 'create', { body: { name: randomUUID() } })),
    trial(
      folder,
      'update',
      action('admin-folder', 'update', {
        ...MAY_FIND_NOTHING,
        params: none,
        body: { name: randomUUID() },
      })
    ),
    trial(
      folder,
      'setPathIdAndPath',
      call(folder, 'create', async () => [{}])
    ),
    trial(file, 'getFolderPath', store),
    trial(provider, 'checkFileSize', store),
    trial(provider, 'upload', store),
    trial(
      STORAGE_PROVIDER,
      stores,
      call(provider, 'upload', async () => [{ getStream: () => Readable.from([]) }])
    ),
  ];
}

/** Lends `use` the trials of all the patches that Strapi can be made to call without the app's content. */
export async function withTrials(use: (trials: Trial[]) => Promise<void>): Promise<void> {
  // Where nothing can be written, nothing can be uploaded either.
  const folder = await mkdtemp(join(tmpdir(), 'tenancy-proof-')).catch(() => undefined);
  try {
    const file = folder && join(folder, 'proof.txt');
    if (file) await writeFile(file, '.');
    const all = [
      ...databaseTrials(),
      ...routeTrials(),
      ...panelTrials(),
      ...(file ? uploadTrials(file) : []),
    ];
    await use(all.filter(({ patch }) => patch === ROUTE_RULES || patches().has(patch)));
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
