import { ORGANIZATION_STATES } from '../common/organization';
import { ROLES } from '../common/roles';
import { accountKinds, ADMIN_USER, GROUP, ORGANIZATION, USER } from '../common/uids';
import { activityTypes } from './activity';
import { recordType } from './record-type';
import { roleTypes } from './roles';
import { webhookTypes } from './webhooks';

const organization = {
  kind: 'collectionType',
  collectionName: 'organizations',
  info: { singularName: 'organization', pluralName: 'organizations', displayName: 'Organization' },
  options: { draftAndPublish: false },
  attributes: {
    name: { type: 'string' },
    slug: { type: 'string' },
    state: { type: 'enumeration', enum: [...ORGANIZATION_STATES], default: 'active' },
    settings: { type: 'json' },
    entitlements: { type: 'json' },
    locales: { type: 'json' },
    library: { type: 'boolean' },
    isTemplate: { type: 'boolean' },
    logo: { type: 'media', multiple: false, allowedTypes: ['images'] },
    userGroups: {
      type: 'relation',
      relation: 'oneToMany',
      target: GROUP,
      mappedBy: 'organization',
    },
  },
};

const userGroup = {
  kind: 'collectionType',
  collectionName: 'user_groups',
  info: { singularName: 'user-group', pluralName: 'user-groups', displayName: 'User group' },
  options: { draftAndPublish: false },
  attributes: {
    name: { type: 'string' },
    organization: {
      type: 'relation',
      relation: 'manyToOne',
      target: ORGANIZATION,
      inversedBy: 'userGroups',
      required: true,
    },
    parent: { type: 'relation', relation: 'manyToOne', target: GROUP, inversedBy: 'children' },
    children: { type: 'relation', relation: 'oneToMany', target: GROUP, mappedBy: 'parent' },
    // Without an inverse side, oneToMany lets an account be listed in any number of groups.
    users: { type: 'relation', relation: 'oneToMany', target: USER },
    adminUsers: { type: 'relation', relation: 'oneToMany', target: ADMIN_USER },
  },
};

const role = { type: 'enumeration', enum: [...ROLES] };
const text = { type: 'string' };
const secret = { ...text, private: true, searchable: false };

/** Taken before an app's extension adds its own. */
export const ORGANIZATION_ATTRIBUTES: readonly string[] = Object.keys(organization.attributes);

export const contentTypes = {
  organization: { schema: organization },
  'user-group': { schema: userGroup },
  'member-role': recordType(
    'member-role',
    {
      userGroup: text,
      kind: { type: 'enumeration', enum: accountKinds },
      account: text,
      role,
      customRole: text,
    },
    [['account', 'user_group'], ['user_group']]
  ),
  'token-binding': recordType(
    'token-binding',
    { token: text, userGroup: text, role, platformWide: { type: 'boolean' }, label: text },
    [['token'], ['user_group']]
  ),
  invitation: recordType(
    'invitation',
    {
      email: text,
      organization: text,
      userGroup: text,
      kind: { type: 'enumeration', enum: accountKinds },
      role,
      customRole: text,
      sender: text,
      senderAccess: { type: 'json' },
      tokenHash: secret,
      signUpHash: secret,
      expiresAt: { type: 'datetime' },
      maxUses: { type: 'integer' },
      uses: { type: 'integer' },
    },
    [['token_hash'], ['sign_up_hash'], ['organization'], ['email']]
  ),
  removal: recordType(
    'removal',
    { organization: text, kind: { type: 'enumeration', enum: accountKinds }, account: text },
    [['organization', 'account']]
  ),
  'editor-role': recordType(
    'editor-role',
    { organization: text, code: text, delegated: { type: 'boolean' } },
    [['organization']]
  ),
  orphan: recordType('orphan', { type: text, entry: text, userGroup: text }, [
    ['entry'],
    ['user_group'],
  ]),
  domain: recordType(
    'domain',
    {
      organization: text,
      hostname: text,
      url: text,
      challenge: text,
      verifiedAt: { type: 'datetime' },
      isPrimary: { type: 'boolean' },
    },
    [['hostname'], ['organization']]
  ),
  ...activityTypes,
  ...webhookTypes,
  ...roleTypes,
};
