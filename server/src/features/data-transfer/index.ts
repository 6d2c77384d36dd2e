import type { Feature } from '../../core/api/feature';
import { settleAfterBulkLoads, whenSettled } from './bulk-loads';

export const dataTransferFeature: Feature = {
  afterSync: async () => settleAfterBulkLoads(),
  started: whenSettled,
  destroy: whenSettled,
};
