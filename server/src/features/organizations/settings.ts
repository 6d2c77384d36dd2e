import { isDeepStrictEqual } from 'node:util';

import { isRecord } from '../../common/collections';
import { MAX_SETTINGS_BYTES, MAX_SETTINGS_DEPTH } from '../../common/limits';
import { isDeeperThan } from '../../common/settings';
import { misfitIn } from '../../common/settings-form';
import { ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { refusal, refusalAt } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import { addPanelCheck } from '../../strapi/patches/panel-checks';
import { organizationById } from './groups';

const SAFE_DEPTH = 1000;

export const isScalar = (value: unknown): boolean => ['number', 'boolean'].includes(typeof value);

const invalid = (): Error =>
  refusal(
    'INVALID_INPUT',
    '"settings" must be a JSON object of well-formed text, without NUL characters.'
  );

/**
 * At this point Strapi has turned the settings into JSON text, unless they are a number or boolean.
 */
export function assertValidSettings(settings: unknown): void {
  if (isScalar(settings)) throw invalid();
  if (typeof settings !== 'string') return;
  if (Buffer.byteLength(settings) > MAX_SETTINGS_BYTES) {
    throw refusal(
      'LIMIT_REACHED',
      `"settings" is limited to ${MAX_SETTINGS_BYTES / 1024} KB. Keep larger data in a content type.`,
      {
        limit: 'settings',
        max: MAX_SETTINGS_BYTES,
      }
    );
  }
  const unstorable = /[\0\p{Surrogate}]/u;
  let parsed: unknown;
  try {
    parsed = JSON.parse(settings, (key, value: unknown) => {
      if (unstorable.test(key) || (typeof value === 'string' && unstorable.test(value)))
        throw invalid();
      return value;
    });
  } catch {
    throw invalid();
  }
  if (parsed !== null && !isRecord(parsed)) throw invalid();
}

const tooDeep = (): Error =>
  refusal(
    'INVALID_INPUT',
    `"settings" can nest objects and lists at most ${MAX_SETTINGS_DEPTH} levels deep. Flatten them.`
  );

/**
 * Settings that are too deep are accepted if they are unchanged, because a form sends every field.
 */
export async function assertSettingsDepth(settings: unknown, organization?: number): Promise<void> {
  const parsed: unknown = typeof settings === 'string' ? JSON.parse(settings) : undefined;
  if (!isDeeperThan(parsed, MAX_SETTINGS_DEPTH)) return;
  const stored = organization && (await organizationById(organization)).settings;
  if (!isDeepStrictEqual(stored, parsed)) throw tooDeep();
}

/**
 * Validates settings against `settingsForm`. Unchanged values pass, as they may predate the form.
 */
export async function assertFitsForm(settings: unknown, organization?: number): Promise<void> {
  const form = setting('settingsForm');
  if (form.length === 0 || typeof settings !== 'string') return;
  const stored = organization ? (await organizationById(organization)).settings : undefined;
  const misfit = misfitIn(form, JSON.parse(settings), stored);
  if (misfit)
    throw refusalAt([{ attribute: `settings.${misfit.path}` }], 'INVALID_INPUT', misfit.message, {
      setting: misfit.path,
    });
}

export function assertSafeDepth(input: unknown): void {
  for (const data of [input].flat())
    if (isRecord(data) && isDeeperThan(data.settings, SAFE_DEPTH)) throw tooDeep();
}

/**
 * Refuses extremely deep settings early. They would overflow the stack while Strapi copies or
 * serializes them, before `assertSettingsDepth` runs.
 */
export function refuseUnsafeDepth(): void {
  addPanelCheck({
    input(uid, data) {
      if (uid === ORGANIZATION) assertSafeDepth(data);
    },
  });
  const check = ({ params }: { params: { data?: unknown } }): void => assertSafeDepth(params.data);
  host().db.lifecycles.subscribe({
    models: [ORGANIZATION],
    beforeCreate: check,
    beforeCreateMany: check,
    beforeUpdate: check,
    beforeUpdateMany: check,
  });
}
