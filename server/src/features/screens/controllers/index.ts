import { domains, groups, organizations } from './organizations';
import { invitations, members } from './people';
import { isolation, tokens, webhooks } from './platform';

const byName = {
  organizations,
  groups,
  domains,
  members,
  invitations,
  tokens,
  isolation,
  webhooks,
};

export const screenControllers: Record<string, unknown> = Object.fromEntries(
  Object.entries(byName).map(([name, controller]) => [`screen-${name}`, controller])
);
