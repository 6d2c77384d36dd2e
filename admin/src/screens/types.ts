export type * from '../../../server/src/types/screens';
