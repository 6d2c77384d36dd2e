import { z } from 'zod';

import { pathsToGroup } from '../domain/owned-types';
import { withNaming } from '../isolation/editors/narrowing';
import { contentTypeSchemas } from '../platform/host';
import type { RequestContext } from '../platform/request';
import { groupChoices, organizationChoices } from '../services/editor-choices';
import { moveEntry, ownershipOf } from '../services/editor-ownership';
import { editorSession } from '../services/editor-session';
import { parse } from '../services/input';
import { dataOf } from './envelope';

const searchQuery = z.object({
  search: z
    .string()
    .max(255)
    .refine((text) => !text.includes('\0'), 'Expected text')
    .default(''),
});

const searchOf = ({ query }: RequestContext): string => parse(searchQuery, query).search.trim();

export const editor = {
  async session(): Promise<object> {
    return { data: await editorSession() };
  },

  async organizations(ctx: RequestContext): Promise<object> {
    return { data: await organizationChoices(searchOf(ctx)) };
  },

  async groups(ctx: RequestContext): Promise<object> {
    return { data: await groupChoices(searchOf(ctx)) };
  },

  async destinations(ctx: RequestContext): Promise<object> {
    return { data: await withNaming(undefined, () => groupChoices(searchOf(ctx))) };
  },

  async owner(ctx: RequestContext): Promise<object> {
    return { data: await ownershipOf(ctx.params) };
  },

  async move(ctx: RequestContext): Promise<void> {
    const data: object = dataOf(ctx);
    await moveEntry({ ...data, ...ctx.params });
    ctx.status = 204;
  },

  ownerPaths({ params }: RequestContext): object {
    return { data: pathsToGroup(contentTypeSchemas(), params.contentType) };
  },
};
