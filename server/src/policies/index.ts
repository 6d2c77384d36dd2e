import { hasFeature } from './has-feature';
import { hasRole } from './has-role';
import { isSameUserGroup } from './is-same-user-group';

export const policies = {
  'is-same-user-group': isSameUserGroup,
  'has-role': hasRole,
  'has-feature': hasFeature,
};
