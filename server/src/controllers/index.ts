import { factories } from '@strapi/strapi';

import { GROUP } from '../rules/uids';
import { domain } from './domain';
import { editor } from './editor';
import { invitation } from './invitation';
import { member } from './member';
import { organization } from './organization';
import { screenControllers } from './screens';

export const controllers: Record<string, unknown> = {
  organization,
  'user-group': factories.createCoreController(GROUP),
  member,
  invitation,
  ...screenControllers,
  domain,
  editor,
};
