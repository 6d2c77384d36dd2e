import type { TypeSchema } from '../../rules/schema/owned-types';
import { ORGANIZATION, PLUGIN_ID } from '../../rules/uids';
import { permittedActions } from '../../strapi/command/sources';
import { contentRoutes } from '../../strapi/command/surface';
import type { TenancyConfig } from '../../types';
import type { App } from '../command';

export interface SurveyedType {
  uid: string;
  /** The last part of its uid. */
  name: string;
  schema: TypeSchema;
  /** The relations that lead to its group, if it is owned already. */
  path?: string[];
  scoped: boolean;
  isPublic: boolean;
  visitorsRead: boolean;
  /** Such as a contact form's entries. A visitor cannot write to a scoped type. */
  visitorsWrite: boolean;
  usersHaveAccess: boolean;
}

/** What the app is like before any edit. */
export interface Survey {
  types: SurveyedType[];
  config: TenancyConfig;
  appName: string;
  hasOrganization: boolean;
  visitorsUpload: boolean;
}

export async function survey({ strapi, service }: App): Promise<Survey> {
  const { visitors, users } = await permittedActions(strapi);
  const owned = await service('audit').ownedTypes();
  const open = contentRoutes(strapi).filter(
    (route) => !route.needsPermission || visitors.includes(route.handler)
  );
  const schemas = Object.values(strapi.contentTypes) as unknown as TypeSchema[];
  const types = schemas
    .filter(({ uid }) => uid.startsWith('api::'))
    .map((schema): SurveyedType => {
      const { uid } = schema;
      const {
        path,
        scoped = false,
        public: isPublic = false,
      } = owned.find((type) => type.uid === uid) ?? {};
      const methods = open
        .filter(({ handler }) => handler.startsWith(`${uid}.`))
        .map(({ method }) => method);
      return {
        uid,
        name: uid.split('.')[1],
        schema,
        path,
        scoped,
        isPublic,
        visitorsRead: methods.includes('GET') || visitors.includes(`${uid}.find`),
        visitorsWrite: methods.some((method) => method !== 'GET'),
        usersHaveAccess: users.some((action) => action.startsWith(`${uid}.`)),
      };
    });
  return {
    types,
    config: strapi.config.get<TenancyConfig>(`plugin::${PLUGIN_ID}`),
    appName: strapi.config.get<string>('info.name', 'Main'),
    visitorsUpload: visitors.includes('plugin::upload.content-api.upload'),
    hasOrganization: (await strapi.db.query(ORGANIZATION).count({})) > 0,
  };
}
