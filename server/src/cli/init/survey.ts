import type { TypeSchema } from '../../rules/schema/owned-types';
import { ORGANIZATION, PLUGIN_ID } from '../../rules/uids';
import { permittedActions } from '../../strapi/command/sources';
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
}

const WRITES = ['create', 'update', 'delete'];

export async function survey({ strapi, service }: App): Promise<Survey> {
  const { visitors, users } = await permittedActions(strapi);
  const owned = await service('audit').ownedTypes();
  const schemas = Object.values(strapi.contentTypes) as unknown as TypeSchema[];
  const types = schemas
    .filter(({ uid }) => uid.startsWith('api::'))
    .map((schema): SurveyedType => {
      const { uid } = schema;
      const { path, scoped = false } = owned.find((type) => type.uid === uid) ?? {};
      const visitorsMay = (action: string): boolean => visitors.includes(`${uid}.${action}`);
      return {
        uid,
        name: uid.split('.')[1],
        schema,
        path,
        scoped,
        visitorsRead: ['find', 'findOne'].some(visitorsMay),
        visitorsWrite: WRITES.some(visitorsMay),
        usersHaveAccess: users.some((action) => action.startsWith(`${uid}.`)),
      };
    });
  return {
    types,
    config: strapi.config.get<TenancyConfig>(`plugin::${PLUGIN_ID}`),
    appName: strapi.config.get<string>('info.name', 'Main'),
    hasOrganization: (await strapi.db.query(ORGANIZATION).count({})) > 0,
  };
}
