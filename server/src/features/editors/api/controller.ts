import { z } from 'zod';

import { dataOf } from '../../../core/api/envelope';
import { parse } from '../../../core/api/input';
import { pathsToGroup } from '../../../core/plan/scoped-types';
import type { RequestContext } from '../../../strapi/app/request';
import { contentTypeSchemas } from '../../../strapi/host/host';
import { withTenantId } from '../caller/narrowing';
import { groupChoices, organizationChoices } from './choices';
import { fileChoice, fileChoices } from './files';
import { moveEntries, ownershipOf, releaseEntry } from './ownership';
import { editorSession } from './session';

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
    return { data: await groupChoices(searchOf(ctx), 'contributor') };
  },

  async destinations(ctx: RequestContext): Promise<object> {
    return { data: await withTenantId(undefined, () => groupChoices(searchOf(ctx), 'member')) };
  },

  async files(ctx: RequestContext): Promise<object> {
    return { data: await fileChoices(searchOf(ctx)) };
  },

  async file({ params }: RequestContext): Promise<object> {
    return { data: await fileChoice(params.id) };
  },

  async owner(ctx: RequestContext): Promise<object> {
    return { data: await ownershipOf(ctx.params) };
  },

  async move(ctx: RequestContext): Promise<void> {
    const data: object = dataOf(ctx);
    await moveEntries({ ...data, ...ctx.params });
    ctx.status = 204;
  },

  async release(ctx: RequestContext): Promise<void> {
    await releaseEntry(ctx.params);
    ctx.status = 204;
  },

  ownerPaths({ params }: RequestContext): object {
    return { data: pathsToGroup(contentTypeSchemas(), params.contentType) };
  },
};
