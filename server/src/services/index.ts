import { audit } from './audit';
import { domain } from './domain';
import { invitation } from './invitation';
import { member } from './member';
import { organization } from './organization';
import { ownership } from './ownership';
import { scope } from './scope';
import { site } from './site';
import { token } from './token';
import { transfer } from './transfer';
import { userGroup } from './user-group';

export const services: Record<string, unknown> = {
  scope,
  organization,
  'user-group': userGroup,
  member,
  invitation,
  token,
  transfer,
  domain,
  site,
  ownership,
  audit,
};
