import { Form } from '@/lib/form';
import { requireSite, send } from '@/lib/strapi';

export const metadata = { title: 'New password', robots: 'noindex' };

async function reset(fields: FormData) {
  'use server';
  const [code, password] = [fields.get('code'), fields.get('password')];
  return send('auth/reset-password', { code, password, passwordConfirmation: password });
}

export default async function ResetPassword({
  searchParams,
}: {
  searchParams: Promise<{ code?: string }>;
}) {
  await requireSite();
  return (
    <>
      <h1>Choose a new password</h1>
      <Form send={reset} button="Save" thanks="Your password is changed.">
        <input name="code" type="hidden" value={(await searchParams).code ?? ''} />
        <label>
          New password
          <input name="password" type="password" autoComplete="new-password" required />
        </label>
      </Form>
    </>
  );
}
