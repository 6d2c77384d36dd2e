import type { Feature } from '../../core/api/feature';
import { asStranger } from '../../core/start-up';
import { installRowSecurity, proveRowSecurity, raiseWall, removeUnwantedWall } from './start-up';

export const rowSecurityFeature: Feature = {
  install: installRowSecurity,
  beforeSync: removeUnwantedWall,
  afterSync: raiseWall,
  started: () => proveRowSecurity(asStranger),
};
