import type { Feature } from '../../core/api/feature';
import { guardDeclarations } from './declarations';
import { middlewares } from './middlewares';
import { isSameUserGroup } from './policy';

export const guardsFeature: Feature = {
  policies: { 'is-same-user-group': isSameUserGroup },
  middlewares,
  declarations: guardDeclarations,
};
