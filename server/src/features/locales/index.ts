import type { Feature } from '../../core/api/feature';
import { organizationSteps } from '../organizations/steps';
import { localeSteps } from './organization-steps';
import { readSteps } from '../../core/read/steps';
import { writeSteps } from '../../core/write/steps';
import { hookDefaultLocale } from '../../strapi/patches/locales';
import { host } from '../../strapi/host/host';
import { defaultLocale, withOwnDefaultLocale } from './organization-locales';
import { localeWriteSteps } from './write-steps';

export const localesFeature: Feature = {
  install() {
    organizationSteps.add(localeSteps);
    if (!host().plugin('i18n')) return;
    hookDefaultLocale(defaultLocale);
    readSteps.add({ aroundDocument: (call) => withOwnDefaultLocale(call.uid, call.proceed) });
    writeSteps.add(localeWriteSteps);
  },
};
