import { ORGANIZATION } from '../../common/uids';
import { scopedTypes } from '../../core/plan/registry';
import { from, run, tableOf } from '../../strapi/database/sql';

export const hasLibraryTypes = (): boolean => scopedTypes().some((type) => type.library);

/** The ids of the library organizations, whoever asks and whatever their state. */
export const libraryIds = async (): Promise<number[]> =>
  hasLibraryTypes() ? run(from(tableOf(ORGANIZATION)).where({ library: true }).pluck('id')) : [];
