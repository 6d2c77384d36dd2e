import Link from 'next/link';

import { allPosts, pathOf, requireSite } from '@/lib/strapi';

const nameOf = (code: string) => new Intl.DisplayNames(code, { type: 'language' }).of(code);

export default async function Home({
  searchParams,
}: {
  searchParams: Promise<{ locale?: string }>;
}) {
  const { locale } = await searchParams;
  const site = await requireSite();
  const posts = await allPosts(site, locale);
  return (
    <>
      {site.locales.length > 1 && (
        <nav aria-label="Languages">
          {site.locales.map((code, index) => (
            <Link key={code} href={index === 0 ? '/' : `/?locale=${code}`} lang={code}>
              {nameOf(code)}
            </Link>
          ))}
        </nav>
      )}
      <h1>Latest posts</h1>
      {posts.length === 0 && <p>Nothing is published yet.</p>}
      {posts.map((post) => (
        <article key={post.slug} lang={post.locale}>
          {post.category && <small>{post.category.name}</small>}
          <h2>
            <Link href={pathOf(post, locale)}>{post.title}</Link>
          </h2>
          <p>{post.body}</p>
        </article>
      ))}
    </>
  );
}
