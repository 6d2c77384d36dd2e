import type { Feature } from '../../core/api/feature';
import { asStranger } from '../../core/context/scope';
import { rowSecurityFindings } from './audit';
import {
  installRowSecurity,
  removeUnwantedPolicies,
  setUpPolicies,
  testRowSecurity,
} from './start-up';

export const rowSecurityFeature: Feature = {
  findings: rowSecurityFindings,
  install: installRowSecurity,
  beforeSync: removeUnwantedPolicies,
  afterSync: setUpPolicies,
  started: () => testRowSecurity(asStranger),
};
