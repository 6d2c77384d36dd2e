import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';

import { factories } from '@strapi/strapi';

import { MEMBER_ROLE, ORGANIZATION } from '../../../common/uids';
import { host, internals } from '../../host/host';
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
import { foreignIn, replacedIn } from './own-code';
import type { Trial } from './trials';

type Start = Trial['start'];

const trial = (place: Place, method: string, start: Start): Trial => ({
  patch: methodName(place, method),
  start,
});

const call =
  (place: Place, method: string, args: () => Promise<unknown[]>): Start =>
  async () =>
    place.find()[method](...(await args()));

const excused = (reason: string, trials: Trial[]): Trial[] =>
  trials.map((one) => ({ ...one, start: () => Promise.reject(new Error(reason)) }));

/** The app's code must get neither made-up input nor the error that ends a trial. */
const unlessChanged = (changed: string | undefined, trials: Trial[]): Trial[] =>
  changed ? excused(`your app or a plugin changed ${changed}`, trials) : trials;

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
  return unlessChanged(replacedIn([ENTITY_MANAGER, KNEX, KNEX_CLIENT]), [
    // `create` has no input that names nothing, and the proof of rows has called it.
    ...[...READS, ...WRITES.filter((method) => method !== 'create')].map((method) =>
      trial(ENTITY_MANAGER, method, query(method))
    ),
    trial(ENTITY_MANAGER, 'load', () => db.query(ORGANIZATION).load({ id: 0 }, 'createdBy')),
    trial(KNEX_CLIENT, 'runner', () => db.connection.raw('select 1')),
    trial(KNEX_CLIENT, 'transaction', transaction),
    trial(KNEX, '_transaction', transaction),
  ]);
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
  const [validate, sanitize] = ['validate', 'sanitize'].map((name) => part('contentAPI', name));
  return unlessChanged(replacedIn([AUTH, validate, sanitize]), [
    trial(AUTH, 'authenticate', route),
    trial(AUTH, 'verify', route),
    { patch: ROUTE_RULES, start: route },
    trial(validate, 'input', () => core().validateInput({}, {})),
    trial(sanitize, 'input', () => core().sanitizeInput({}, {})),
  ]);
}

function panelTrials(changed?: string): Trial[] {
  const [collections, singles] = ['collection-types', 'single-types'].map((name) =>
    controller(`plugin::content-manager.${name}`)
  );
  const documents = panelService('document-manager');
  const action = (place: Place, method: string, more: object = {}): Start =>
    call(place, method, asRequest({ params: { model: ORGANIZATION, id: '0' }, ...more }));
  const list = action(collections, 'find');
  const onTheWay = [collections, singles, documents].concat(
    ['permission-checker', 'populate-builder'].map(panelService)
  );
  return unlessChanged(changed ?? foreignIn('@strapi/content-manager', onTheWay), [
    { ...trial(PERMISSIONS, 'createPermissionsManager', list), onResult: 'sanitizeQuery' },
    trial(documents, 'findPage', list),
    trial(documents, 'findMany', action(singles, 'find', MAY_FIND_NOTHING)),
    trial(documents, 'findLocales', action(collections, 'delete', MAY_FIND_NOTHING)),
  ]);
}

function uploadTrials(filepath: string, changed?: string): Trial[] {
  const [upload, file, folder, provider] = ['upload', 'file', 'folder', 'provider'].map(
    uploadService
  );
  const actions = (name: string): Place => controller(`plugin::upload.${name}`);
  const onTheWay = [
    ...[upload, file, folder, provider],
    ...['api-upload-folder', 'image-manipulation'].map(uploadService),
    ...['admin-folder-file', 'content-api', 'admin-upload', 'admin-file', 'admin-folder'].map(
      actions
    ),
  ];
  const action = (name: string, method: string, request: Record<string, object>): Start =>
    call(actions(name), method, asRequest(request));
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
  const trials = [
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
  return unlessChanged(
    changed ?? replacedIn([STORAGE_PROVIDER]) ?? foreignIn('@strapi/upload', onTheWay),
    trials
  );
}

/** Lends `use` the trials of all the patches that Strapi can be made to call without the app's content. */
export async function withTrials(use: (trials: Trial[]) => Promise<void>): Promise<void> {
  const folder = join(tmpdir(), `tenancy-proof-${randomUUID()}`);
  const file = join(folder, 'proof.txt');
  try {
    const permissions = foreignIn('@strapi/admin', [PERMISSIONS], 'createPermissionsManager');
    const uploads = uploadTrials(file, permissions);
    const hasFile = await mkdir(folder, { mode: 0o700 })
      .then(() => writeFile(file, '.'))
      .then(
        () => true,
        () => false
      );
    const all = [
      ...databaseTrials(),
      ...routeTrials(),
      ...panelTrials(permissions),
      ...(hasFile ? uploads : excused(`it cannot write to ${tmpdir()}`, uploads)),
    ];
    await use(all.filter(({ patch }) => patch === ROUTE_RULES || patches().has(patch)));
  } finally {
    await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}
