import type { Choices } from './questions';
import type { Survey, SurveyedType } from './survey';

/** How the app will answer differently, given these choices. */
export function warningsFor(app: Survey, { types, public: open, users, media }: Choices): string[] {
  const about = (some: SurveyedType[], text: string): string[] =>
    some.length > 0 ? [`${some.map(({ name }) => name).join(', ')}: ${text}`] : [];
  const closed = types.filter((type) => !open.includes(type));
  const left = app.types.filter((type) => !type.scoped && !types.includes(type));
  const leadsToPeople = ({ schema }: SurveyedType): boolean =>
    Object.values(schema.attributes).some(
      ({ target }) => target === 'plugin::users-permissions.user'
    );
  return [
    ...about(
      closed.filter(({ visitorsRead }) => visitorsRead),
      'visitors read this today, and will get 403.'
    ),
    ...about(
      types.filter(({ visitorsWrite }) => visitorsWrite),
      'visitors write to this today, and will get 403.'
    ),
    ...about(
      left.filter(({ visitorsWrite }) => visitorsWrite),
      'stays shared by all tenants. Visitors write to it, which a scoped type refuses.'
    ),
    ...about(
      types.filter(leadsToPeople),
      'if a hook creates one when someone registers, registering will fail until that hook uses runAs.'
    ),
    ...(media && !app.config.media && app.visitorsUpload
      ? ['Visitors upload files today, and will get 403.']
      : []),
    ...about(open.filter(leadsToPeople), 'visitors will no longer get its relations to users.'),
    ...about(
      types.filter(({ usersHaveAccess }) => usersHaveAccess),
      `${users === 'none' ? 'registered users' : 'users who register from now on'} get no more of this than visitors do, until they join a group.`
    ),
    ...(types.length > 0
      ? [
          'An entry made by a cron job or a script has no owner, and so is on no site, unless that code uses runAs. Nor has one that a super admin makes before choosing the organization at the top of the panel.',
        ]
      : []),
  ];
}
