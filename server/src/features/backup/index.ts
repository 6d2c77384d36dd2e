import type { Feature } from '../../core/api/feature';
import { mendStoredCopies, saveComponentLinks } from './mend';
import { transfer } from './service';

export const backupFeature: Feature = {
  services: { transfer },
  beforeSync: saveComponentLinks,
  migrate: mendStoredCopies,
};
