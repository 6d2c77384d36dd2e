import type { MetadataRoute } from 'next';

import { allPosts, pathOf, requireSite } from '@/lib/strapi';

export default async function sitemap(): Promise<MetadataRoute.Sitemap> {
  const site = await requireSite();
  const posts = await allPosts(site);
  return [
    { url: `${site.url}/` },
    ...posts.map((post) => ({ url: site.url + pathOf(post), lastModified: post.updatedAt })),
  ];
}
