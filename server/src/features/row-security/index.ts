import type { Feature } from '../../core/api/feature';
import { asStranger } from '../../core/start-up';
import { wallFindings } from './audit';
import { installRowSecurity, proveRowSecurity, raiseWall, removeUnwantedWall } from './start-up';

export const rowSecurityFeature: Feature = {
  findings: wallFindings,
  install: installRowSecurity,
  beforeSync: removeUnwantedWall,
  afterSync: raiseWall,
  started: () => proveRowSecurity(asStranger),
};
