import type { Metadata } from 'next';

import { pathOf, requirePost } from '@/lib/strapi';

interface Props {
  params: Promise<{ slug: string }>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const post = await requirePost((await params).slug);
  return { title: post.title, description: post.body, alternates: { canonical: pathOf(post) } };
}

export default async function PostPage({ params }: Props) {
  const { title, body, publishedAt } = await requirePost((await params).slug);
  return (
    <article>
      <h1>{title}</h1>
      <time dateTime={publishedAt}>
        {new Date(publishedAt).toLocaleDateString('en', { dateStyle: 'long' })}
      </time>
      <p>{body}</p>
    </article>
  );
}
