import Link from 'next/link';

import { allPosts, pathOf, requireSite } from '@/lib/strapi';

export default async function Home() {
  const posts = await allPosts(await requireSite());
  return (
    <>
      <h1>Latest posts</h1>
      {posts.length === 0 && <p>Nothing is published yet.</p>}
      {posts.map((post) => (
        <article key={post.slug}>
          <h2>
            <Link href={pathOf(post)}>{post.title}</Link>
          </h2>
          <p>{post.body}</p>
        </article>
      ))}
    </>
  );
}
