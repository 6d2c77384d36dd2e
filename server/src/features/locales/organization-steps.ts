import type { OrganizationSteps } from '../organizations/steps';
import { assertValidLocales } from './organization-locales';

export const localeSteps: OrganizationSteps = {
  beforeCreate: ({ locales }) => assertValidLocales(locales),
  beforeUpdate: ({ locales }, { id }) => assertValidLocales(locales, id),
};
