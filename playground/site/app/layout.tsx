import './site.css';

import type { Metadata } from 'next';
import Link from 'next/link';
import type { CSSProperties, ReactNode } from 'react';

import { findSite } from '@/lib/strapi';

const iconOf = (colour: string): string =>
  `data:image/svg+xml,${encodeURIComponent(
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="${colour}"/></svg>`
  )}`;

export async function generateMetadata(): Promise<Metadata> {
  const site = await findSite();
  if (!site) return { title: 'Not found', icons: iconOf('grey') };
  return {
    metadataBase: new URL(site.url),
    title: { default: site.title, template: `%s · ${site.title}` },
    description: site.description,
    icons: iconOf(site.theme.primary),
    openGraph: { siteName: site.title },
    alternates: { canonical: '/', types: { 'application/rss+xml': '/feed.xml' } },
  };
}

export default async function Layout({ children }: { children: ReactNode }) {
  const site = await findSite();
  const theme = site && { '--primary': site.theme.primary, '--background': site.theme.background };
  return (
    <html lang="en" style={(theme ?? {}) as CSSProperties}>
      <body>
        {site && (
          <header>
            <Link href="/">{site.title}</Link>
            <p>{site.description}</p>
          </header>
        )}
        <main>{children}</main>
        {site && (
          <footer>
            <Link href="/contact">Contact</Link>
            <a href="/feed.xml">RSS feed</a>
          </footer>
        )}
      </body>
    </html>
  );
}
