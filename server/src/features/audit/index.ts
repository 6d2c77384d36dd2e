import type { Feature } from '../../core/api/feature';
import { host } from '../../strapi/host/host';
import { directoryFindings } from '../organizations/audit';
import { audit } from './service';

/** The replaced plugin allowed groups and organizations that this one refuses. */
async function warnOfInheritedFaults(): Promise<void> {
  for (const { code, count, message, remedy } of await directoryFindings())
    host().log.warn(
      `[tenancy] ${code} (${count}): ${message} ${remedy} "strapi-tenancy audit" lists them.`
    );
}

export const auditFeature: Feature = {
  services: { audit },
  async afterSync({ isFirst }) {
    if (isFirst) await warnOfInheritedFaults();
  },
};
