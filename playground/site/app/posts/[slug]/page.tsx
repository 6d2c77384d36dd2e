import type { Metadata } from 'next';

import { pathOf, requirePost } from '@/lib/strapi';

interface Props {
  params: Promise<{ slug: string }>;
  searchParams: Promise<{ locale?: string }>;
}

export async function generateMetadata({ params, searchParams }: Props): Promise<Metadata> {
  const { locale } = await searchParams;
  const post = await requirePost((await params).slug, locale);
  return {
    title: post.title,
    description: post.body,
    alternates: { canonical: pathOf(post, locale) },
  };
}

export default async function PostPage({ params, searchParams }: Props) {
  const { title, body, locale, publishedAt } = await requirePost(
    (await params).slug,
    (await searchParams).locale
  );
  return (
    <article lang={locale}>
      <h1>{title}</h1>
      <time dateTime={publishedAt}>
        {new Date(publishedAt).toLocaleDateString(locale, { dateStyle: 'long' })}
      </time>
      <p>{body}</p>
    </article>
  );
}
