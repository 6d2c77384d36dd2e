import { ORGANIZATION } from '../../common/uids';
import { from, run, tableOf } from '../../strapi/database/sql';
import { scopedTypes } from '../../core/plan/registry';

export const hasLibraryTypes = (): boolean => scopedTypes().some((type) => type.library);

/** The ids of the library organizations, whoever asks and whatever their state. */
export const libraryIds = async (): Promise<number[]> =>
  hasLibraryTypes() ? run(from(tableOf(ORGANIZATION)).where({ library: true }).pluck('id')) : [];
