import { changesState, type OrganizationSteps } from '../organizations/steps';
import { assertNotBeingPurged, unmarkForPurge } from './marks';

export const purgeSteps: OrganizationSteps = {
  async beforeUpdate(values, stored) {
    if (changesState(values, stored) && values.state !== 'inactive')
      await assertNotBeingPurged(stored.documentId);
  },
  afterDelete: ({ documentId }) => unmarkForPurge(documentId),
};
