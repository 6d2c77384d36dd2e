export type { OrganizationState } from '../domain/organization';
export type { Level, ScopedTypeOptions } from '../domain/owned-types';
export type { RefusalCode } from '../domain/refusals';
export type { Role } from '../domain/roles';
export type { AccountKind } from '../domain/uids';
export type * from './config';
export type * from './entities';
export type * from './guards';
export type * from './services';
