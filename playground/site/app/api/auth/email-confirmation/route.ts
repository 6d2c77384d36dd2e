import { requireSite } from '@/lib/strapi';

/** Where a confirmation mail leads. Strapi redirects once it has confirmed the address. */
export async function GET({ url }: Request): Promise<Response> {
  const { backend } = await requireSite();
  const { status } = await fetch(`${backend}/api/auth/email-confirmation${new URL(url).search}`, {
    redirect: 'manual',
  });
  return status < 400
    ? new Response('Your address is confirmed.')
    : new Response('This link is used up, or wrong. Ask for a new one.', { status });
}
