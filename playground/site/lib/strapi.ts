import { headers } from 'next/headers';
import { notFound } from 'next/navigation';
import { cache } from 'react';

const STRAPI_URL = process.env.STRAPI_URL ?? 'http://127.0.0.1:1337';
const PAGE_SIZE = 100;
const MOST_MOVES = 3;

export interface Site {
  documentId: string;
  /** The Strapi app that serves it: the shared one, or the one that it has moved to. */
  backend: string;
  title: string;
  description: string;
  url: string;
  /** The default first. Empty where the organization has chosen none. */
  locales: string[];
  theme: { primary: string; background: string };
}

export interface Post {
  title: string;
  slug: string;
  body: string | null;
  locale: string;
  category: { name: string } | null;
  publishedAt: string;
  updatedAt: string;
}

interface Current {
  documentId: string;
  name: string | null;
  url: string | null;
  locales?: string[];
  /** An organization's owners can write anything here. */
  settings: { title?: unknown; description?: unknown; theme?: Record<string, unknown> | null };
}

/** Null where Strapi has no such organization, or has closed it. */
async function get<Data>(
  backend: string,
  path: string,
  naming: Record<string, string>,
  moves = 0
): Promise<{ data: Data; backend: string } | null> {
  const response = await fetch(`${backend}/api/${path}`, { headers: naming, cache: 'no-store' });
  const { data, error } = await response.json();
  if (response.ok) return { data, backend };
  if (error?.details?.code === 'ORGANIZATION_MOVED' && moves < MOST_MOVES)
    return get(error.details.address, path, naming, moves + 1);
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
  const found = await get<Current>(
    STRAPI_URL,
    'multi-tenant/current',
    TENANT ? { 'X-Tenant-ID': TENANT } : { Origin: origin }
  );
  if (!found) return null;
  const { data: current, backend } = found;
  const { title, description, theme } = current.settings;
  return {
    documentId: current.documentId,
    backend,
    title: text(title) || text(current.name),
    description: text(description),
    url: current.url ?? origin,
    locales: current.locales ?? [],
    theme: {
      primary: colour(theme?.primary, '#333333'),
      background: colour(theme?.background, '#ffffff'),
    },
  };
});

export const requireSite = async (): Promise<Site> => (await findSite()) ?? notFound();

/** Sends what a visitor wrote, and gives Strapi's reason if it refuses. */
export async function send(path: string, body: unknown): Promise<string | undefined> {
  const { documentId, backend } = await requireSite();
  const response = await fetch(`${backend}/api/${path}`, {
    method: 'POST',
    headers: { 'X-Tenant-ID': documentId, 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  });
  return response.ok ? undefined : (await response.json()).error.message;
}

/** Without a locale, Strapi takes the organization's default. */
async function posts(
  site: Site,
  filters: Record<string, string>,
  locale?: string
): Promise<Post[]> {
  if (locale && !site.locales.includes(locale)) notFound();
  const query = new URLSearchParams({
    ...filters,
    populate: 'category',
    ...(locale && { locale }),
  });
  const found = await get<Post[]>(site.backend, `posts?${query}`, {
    'X-Tenant-ID': site.documentId,
  });
  return found?.data ?? notFound();
}

/** Newest first. */
export async function allPosts(site: Site, locale?: string): Promise<Post[]> {
  const found: Post[] = [];
  for (;;) {
    const page = await posts(
      site,
      {
        sort: 'publishedAt:desc,id:desc',
        'filters[slug][$notNull]': 'true',
        'pagination[start]': String(found.length),
        'pagination[limit]': String(PAGE_SIZE),
      },
      locale
    );
    found.push(...page);
    if (page.length < PAGE_SIZE) return found;
  }
}

export const requirePost = cache(
  async (slug: string, locale?: string): Promise<Post> =>
    (await posts(await requireSite(), { 'filters[slug][$eq]': slug }, locale))[0] ?? notFound()
);

export const pathOf = (post: Post, locale?: string): string =>
  `/posts/${post.slug}${locale ? `?locale=${locale}` : ''}`;
