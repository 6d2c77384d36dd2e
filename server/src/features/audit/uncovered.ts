import { FILE, PLUGIN_ID, USER } from '../../common/uids';
import { setting } from '../../config';
import { isGoverned } from '../../core/plan/models';
import { isPlatformType } from '../../core/plan/registry';
import { isStrapisOwn, isStrapisType } from '../../strapi/app/packages';
import { contentTypeSchemas, host } from '../../strapi/host/host';
import type { Uncovered } from '../../types';

const SHARED = 'is shared by all tenants';

export function uncovered(): Uncovered[] {
  const types = Object.keys(contentTypeSchemas()).filter(
    (uid) => !isStrapisType(uid) && !isGoverned(uid)
  );
  const plugins = Object.keys(host().plugins).filter(
    (name) => name !== PLUGIN_ID && !isStrapisOwn(name)
  );
  return [
    ...types.sort().map((subject) => ({
      subject,
      reason: isPlatformType(subject)
        ? 'is read by all tenants, and written by the platform'
        : SHARED,
    })),
    ...(setting('media')
      ? []
      : [{ subject: FILE, reason: `${SHARED}, because of "media: false"` }]),
    ...(setting('users')
      ? []
      : [{ subject: USER, reason: `${SHARED}, because of "users: false"` }]),
    ...plugins.sort().map((name) => ({
      subject: `plugin::${name}`,
      reason:
        'its jobs, settings, caches and raw SQL are not scoped, and its routes may check too little',
    })),
  ];
}
