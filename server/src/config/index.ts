import { Resolver } from 'node:dns';

import { z } from 'zod';

import { toHostname } from '../common/hostname';
import { isDocumentId } from '../common/ids';
import { misfitIn } from '../common/settings-form';
import { DEFAULT_RESERVED_SUBDOMAINS, isDnsLabel } from '../common/slug';
import { PLUGIN_ID } from '../common/uids';
import type { TenancyConfig } from '../types/config';
import { scopedTypeOptions } from './type-options';

const aFunction = z.custom((value) => typeof value === 'function', 'Expected a function');
const limit = z.union([z.number().int().min(0), z.literal(Infinity), aFunction], {
  error: 'Expected a whole number or a function of the organization',
});

const hostname = z
  .string()
  .refine(
    (name) => !name.includes(':') && toHostname(name) !== undefined,
    'Expected a host name, without scheme, port or wildcard'
  );

function isDnsServer(server: string): boolean {
  try {
    new Resolver().setServers([server]);
    return true;
  } catch {
    return false;
  }
}

const roleName = z
  .string()
  .regex(/^(?!pg_|public$|none$)[a-z_][a-z0-9_]{0,62}$/, 'Expected up to 63 of a-z, 0-9 and _');

const fieldName = {
  path: z
    .string()
    .regex(/^[a-z][\w-]*(\.[a-z][\w-]*){0,9}$/i, 'Expected keys with dots, such as theme.primary'),
  label: z.string().min(1),
};

const settingsField = z.discriminatedUnion('type', [
  z.strictObject({ ...fieldName, type: z.enum(['text', 'colour', 'boolean', 'number']) }),
  z.strictObject({
    ...fieldName,
    type: z.literal('choice'),
    choices: z.array(z.string().min(1)).min(1),
  }),
]);

const schema = z
  .strictObject({
    types: z.record(
      z.string(),
      scopedTypeOptions.extend({
        scoped: z.boolean('Expected "scoped: true", or false to leave the type shared'),
      })
    ),
    media: z.boolean(),
    privateFiles: z.boolean(),
    storagePrefix: z.boolean(),
    users: z.boolean(),
    strict: z.boolean(),
    platformJobs: z.array(z.string().min(1)),
    rowSecurity: z.union([z.boolean(), z.strictObject({ role: roleName })], {
      error: 'Expected true, false or { role }, with up to 63 of a-z, 0-9 and _ as the role',
    }),
    serialWrites: z.boolean(),
    logOrganization: z.boolean(),
    activity: z.union([z.literal(false), z.strictObject({ retentionDays: z.int().min(1) })], {
      error: 'Expected false or { retentionDays }, with a whole number of days',
    }),
    webhooks: z.strictObject({
      allowedAddresses: z.array(
        z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], {
          error: 'Expected an IP address, or a range such as 10.0.0.0/8',
        })
      ),
    }),
    selfService: z.boolean(),
    accountMail: z.boolean(),
    seedOrganization: aFunction,
    invitations: z
      .strictObject({
        expiresInDays: z.number().positive().max(365),
        link: z.union([z.string().includes('{token}'), aFunction], {
          error: 'Expected an address with {token} in it, or a function',
        }),
        mailAdmins: z.boolean(),
        template: aFunction,
      })
      .partial(),
    rootDomains: z.array(hostname),
    hostPrefixes: z.array(hostname),
    hosts: z.record(hostname, z.string().min(1)),
    resolveOrganization: aFunction,
    defaultOrganization: z
      .string()
      .refine(
        (key) => isDnsLabel(key.toLowerCase()) || isDocumentId(key),
        'Expected a slug or documentId'
      ),
    siteUrl: z.union([z.string().regex(/^https?:\/\/.*\{slug\}/), aFunction], {
      error: 'Expected an http(s) address with {slug} in it, or a function',
    }),
    dnsServers: z.array(z.string().refine(isDnsServer, 'Expected ip or ip:port')).min(1),
    defaultSettings: z.record(z.string(), z.unknown()),
    settingsForm: z.array(settingsField),
    rateLimit: z.strictObject({
      points: limit,
      visitorPoints: limit.optional(),
      duration: z.number().int().positive().optional(),
      redis: aFunction.optional(),
      keyPrefix: z.string().min(1).max(100).optional(),
    }),
    requestLimits: z.partialRecord(
      z.enum([
        'populateDepth',
        'filterDepth',
        'cycles',
        'joins',
        'querySize',
        'graphqlDepth',
        'inputDepth',
        'repeatedEntries',
        'graphqlRepeats',
      ]),
      z.union([z.int().min(1), z.literal(Infinity)], {
        error: 'Expected a whole number or Infinity',
      })
    ),
    reservedSubdomains: z.array(z.string()),
    limits: z.union([
      z
        .strictObject({
          members: limit,
          groups: limit,
          invitations: limit,
          organizationsPerUser: limit,
          storage: limit,
        })
        .partial(),
      aFunction,
    ]),
    indexes: z.record(z.string(), z.array(z.string())),
    tablePrefix: z
      .string()
      .regex(
        /^([a-z][a-z0-9_]{0,15})?$/,
        'Expected up to 16 of a-z, 0-9 and _, starting with a letter'
      ),
  })
  .partial();

// Not given to Strapi as the plugin's defaults, because it would merge arrays item by item.
const defaults = {
  types: {},
  media: true,
  storagePrefix: false,
  users: true,
  strict: true,
  platformJobs: [],
  rowSecurity: false,
  serialWrites: false,
  logOrganization: false,
  activity: { retentionDays: 90 },
  webhooks: { allowedAddresses: [] },
  selfService: false,
  accountMail: true,
  rootDomains: [],
  hostPrefixes: ['www.'],
  hosts: {},
  defaultSettings: {},
  settingsForm: [],
  reservedSubdomains: DEFAULT_RESERVED_SUBDOMAINS,
  indexes: {},
  tablePrefix: '',
} satisfies TenancyConfig;

type Defaulted = Required<Pick<TenancyConfig, keyof typeof defaults>> & TenancyConfig;

function assertHasMedia({ media, privateFiles, storagePrefix, limits }: TenancyConfig): void {
  const storage = typeof limits === 'object' && limits.storage !== undefined;
  const options = { privateFiles, storagePrefix, 'limits.storage': storage };
  const [name] = Object.entries(options).find(([, isSet]) => isSet) ?? [];
  if (name && media === false)
    throw new Error(`The option "${name}" needs files to have owners. Remove "media: false".`);
}

function assertSettingsFormIsValid({ settingsForm = [], defaultSettings }: TenancyConfig): void {
  const paths = settingsForm.map(({ path }) => `${path}.`);
  const twice = paths.find((path) => paths.filter((other) => other.startsWith(path)).length > 1);
  if (twice)
    throw new Error(
      `The option "settingsForm" has two fields at or in "${twice.slice(0, -1)}". Remove one.`
    );
  const misfit = misfitIn(settingsForm, defaultSettings);
  if (misfit) throw new Error(`The option "defaultSettings", at ${misfit.path}: ${misfit.message}`);
}

export function validateConfig(config: unknown): void {
  const { error } = schema.safeParse(config);
  if (error)
    throw new Error(
      `${z.prettifyError(error)}\nThe keys are: ${Object.keys(schema.shape).join(', ')}.`
    );
  assertHasMedia(config as TenancyConfig);
  assertSettingsFormIsValid(config as TenancyConfig);
}

let appConfig: { get<Value>(path: string): Value };

/** Called with Strapi's configuration when it registers the plugin. */
export function readSettingsFrom(config: typeof appConfig): void {
  appConfig = config;
}

export function setting<Key extends keyof TenancyConfig>(key: Key): Defaulted[Key] {
  const configured = appConfig.get<TenancyConfig>(`plugin::${PLUGIN_ID}`)[key];
  return (configured ?? (defaults as TenancyConfig)[key]) as Defaulted[Key];
}
