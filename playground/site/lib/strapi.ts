import { headers } from 'next/headers';
import { notFound } from 'next/navigation';
import { cache } from 'react';

const STRAPI_URL = process.env.STRAPI_URL ?? 'http://127.0.0.1:1337';
const PAGE_SIZE = 100;

export interface Site {
  documentId: string;
  title: string;
  description: string;
  url: string;
  theme: { primary: string; background: string };
}

export interface Post {
  title: string;
  slug: string;
  body: string | null;
  publishedAt: string;
  updatedAt: string;
}

interface Current {
  documentId: string;
  name: string | null;
  url: string | null;
  /** An organization's owners can write anything here. */
  settings: { title?: unknown; description?: unknown; theme?: Record<string, unknown> | null };
}

/** Null where Strapi has no such organization, or has closed it. */
async function get<Data>(path: string, naming: Record<string, string>): Promise<Data | null> {
  const response = await fetch(`${STRAPI_URL}/api/${path}`, { headers: naming, cache: 'no-store' });
  const { data, error } = await response.json();
  if (response.ok) return data;
  if (response.status === 404 || error?.details?.code === 'ORGANIZATION_INACTIVE') return null;
  throw new Error(`Strapi answered ${response.status} to ${path}: ${error?.message}`);
}

const text = (value: unknown): string => (typeof value === 'string' ? value : '');
const colour = (value: unknown, fallback: string): string =>
  /^#([\da-f]{3}){1,2}$/i.test(text(value)) ? text(value) : fallback;

/** The organization in TENANT, or else the one that Strapi finds for the visitor's host. */
export const findSite = cache(async (): Promise<Site | null> => {
  const origin = `https://${(await headers()).get('host')}`;
  const { TENANT } = process.env;
  const current = await get<Current>(
    'multi-tenant/current',
    TENANT ? { 'X-Tenant-ID': TENANT } : { Origin: origin }
  );
  if (!current) return null;
  const { title, description, theme } = current.settings;
  return {
    documentId: current.documentId,
    title: text(title) || text(current.name),
    description: text(description),
    url: current.url ?? origin,
    theme: {
      primary: colour(theme?.primary, '#333333'),
      background: colour(theme?.background, '#ffffff'),
    },
  };
});

export const requireSite = async (): Promise<Site> => (await findSite()) ?? notFound();

const posts = async (site: Site, query: Record<string, string>): Promise<Post[]> =>
  (await get<Post[]>(`posts?${new URLSearchParams(query)}`, { 'X-Tenant-ID': site.documentId })) ??
  notFound();

/** Newest first. */
export async function allPosts(site: Site): Promise<Post[]> {
  const found: Post[] = [];
  for (;;) {
    const page = await posts(site, {
      sort: 'publishedAt:desc,id:desc',
      'filters[slug][$notNull]': 'true',
      'pagination[start]': String(found.length),
      'pagination[limit]': String(PAGE_SIZE),
    });
    found.push(...page);
    if (page.length < PAGE_SIZE) return found;
  }
}

export const requirePost = cache(
  async (slug: string): Promise<Post> =>
    (await posts(await requireSite(), { 'filters[slug][$eq]': slug }))[0] ?? notFound()
);

export const pathOf = (post: Post): string => `/posts/${post.slug}`;
