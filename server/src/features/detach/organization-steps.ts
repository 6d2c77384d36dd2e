import { changesState, type OrganizationSteps } from '../organizations/steps';
import { forgetDeparture, noteNewState } from './departures';

export const departureSteps: OrganizationSteps = {
  async beforeUpdate(values, stored) {
    if (changesState(values, stored)) await noteNewState(stored.documentId, values.state);
  },
  afterDelete: ({ documentId }) => forgetDeparture(documentId),
};
