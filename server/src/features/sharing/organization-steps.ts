import { changesState, type OrganizationSteps } from '../organizations/steps';
import { assertNoLibraryLinks, linksToLibrary } from './in-use';

export const librarySteps: OrganizationSteps = {
  async beforeUpdate(values, stored) {
    const closes = values.state === 'inactive' && changesState(values, stored);
    const endsLibrary = 'library' in values && !values.library;
    if (closes || endsLibrary) await assertNoLibraryLinks(await linksToLibrary(stored.id));
  },
};
