import type { ArchivedRecords } from '../../../core/api/archived-records';
import { installedFeatures } from '../../../core/api/feature';

export const archivedRecords = (): ArchivedRecords[] =>
  installedFeatures.all().flatMap(({ archived = [] }) => archived);
