import { audit } from './audit';
import { transfer } from './backup';
import { detachment } from './detach';
import { domain } from './domains';
import { userGroup } from './groups';
import { invitation } from './invitations';
import { library } from './library';
import { member } from './members';
import { organization } from './organizations';
import { ownership } from './ownership';
import { scope } from './scope';
import { setup } from './setup';
import { site } from './sites';
import { token } from './tokens';
import { webhook } from './webhooks';

export const services: Record<string, unknown> = {
  scope,
  organization,
  'user-group': userGroup,
  member,
  invitation,
  token,
  webhook,
  transfer,
  domain,
  site,
  ownership,
  audit,
  setup,
  library,
  detachment,
};
