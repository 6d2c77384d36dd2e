import { Feed } from 'feed';

import { allPosts, pathOf, requireSite } from '@/lib/strapi';

export async function GET(): Promise<Response> {
  const site = await requireSite();
  const { title, description, url } = site;
  const feed = new Feed({ id: url, link: url, title, description });
  for (const post of await allPosts(site)) {
    feed.addItem({
      title: post.title,
      link: url + pathOf(post),
      description: post.body ?? undefined,
      date: new Date(post.publishedAt),
    });
  }
  return new Response(feed.rss2(), {
    headers: { 'Content-Type': 'application/rss+xml; charset=utf-8' },
  });
}
