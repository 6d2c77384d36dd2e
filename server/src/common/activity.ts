/** What can happen to each kind of thing. `leave` and `arrive` are the two ends of a move. */
const VERBS = {
  entry: ['create', 'update', 'publish', 'unpublish', 'discard', 'delete', 'leave', 'arrive'],
  file: ['create', 'update', 'delete', 'leave', 'arrive'],
  folder: ['create', 'update', 'delete', 'leave', 'arrive'],
  member: ['add', 'update', 'remove', 'viewAs'],
  invitation: ['create', 'resend', 'revoke', 'accept', 'decline'],
  role: ['create', 'update', 'delete'],
  group: ['create', 'update', 'delete'],
  token: ['add', 'remove'],
  domain: ['add', 'update', 'remove'],
  webhook: ['create', 'update', 'delete'],
  organization: ['create', 'update'],
} as const;

export type ActivityKind = keyof typeof VERBS;

export type ActivityVerb = (typeof VERBS)[ActivityKind][number];

export type ActivityAction = {
  [Kind in ActivityKind]: `${Kind}.${(typeof VERBS)[Kind][number]}`;
}[ActivityKind];

export const ACTIVITY_ACTIONS = Object.entries(VERBS).flatMap(([kind, verbs]) =>
  verbs.map((verb) => `${kind}.${verb}` as ActivityAction)
);

export const isActivityAction = (name: string): name is ActivityAction =>
  ACTIVITY_ACTIONS.includes(name as ActivityAction);

export const ACTOR_KINDS = ['user', 'adminUser', 'token', 'visitor', 'platform'] as const;
