import { z } from 'zod';

import { GROUP, ORGANIZATION } from '../../common/uids';
import { provisionInput } from './inputs';
import * as answers from '../openapi/answers';
import { entryInputOf, entryOf } from './entry-schemas';
import { byId, type Operation, type Operations } from '../../core/api/operation';

type CoreAction = 'find' | 'findOne' | 'create' | 'update' | 'delete';

const pagination = z
  .object({ page: z.int(), pageSize: z.int(), pageCount: z.int(), total: z.int() })
  .extend({ start: z.int(), limit: z.int() })
  .partial();

function actionsOf(uid: string, noun: string, known: z.ZodObject): Record<CoreAction, Operation> {
  const entry = entryOf(uid, known);
  const coreQuery = { uid, names: ['fields', 'populate'] };
  const one = { coreQuery, answer: z.object({ data: entry, meta: z.looseObject({}) }) };
  const input = entryInputOf(uid);
  return {
    find: {
      summary: `List the ${noun}s that the caller reaches`,
      coreQuery: { uid, names: [...coreQuery.names, 'filters', '_q', 'sort', 'pagination'] },
      answer: z.object({ data: z.array(entry), meta: z.object({ pagination }) }),
    },
    findOne: { summary: `Get one ${noun}`, path: byId, ...one },
    create: { summary: `Create one ${noun}`, input, creates: true, ...one },
    update: { summary: `Change one ${noun}`, path: byId, input, ...one },
    delete: { summary: `Delete one empty ${noun}`, path: byId },
  };
}

const signUp = provisionInput
  .pick({ name: true, slug: true, settings: true, locales: true, template: true })
  .loose()
  .describe('From a user, who becomes the owner. The answer has the root group in userGroups.');

const under = (controller: string, actions: Operations): Operations =>
  Object.fromEntries(Object.entries(actions).map(([name, it]) => [`${controller}.${name}`, it]));

/** A function, because an app can add attributes to both types. */
export function coreOperations(): Operations {
  const organization = actionsOf(ORGANIZATION, 'organization', answers.organization);
  const byPlatform = entryInputOf(ORGANIZATION).describe('From a platform-wide API token.');
  return {
    ...under('organization', {
      ...organization,
      create: { ...organization.create, input: z.union([signUp, byPlatform]), ignoresTenant: true },
    }),
    ...under('user-group', actionsOf(GROUP, 'user group', answers.userGroup)),
  };
}
