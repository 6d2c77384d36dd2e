import { Form } from '@/lib/form';
import { requireSite, send } from '@/lib/strapi';

export const metadata = { title: 'Contact', alternates: { canonical: '/contact' } };

async function sendMessage(fields: FormData) {
  'use server';
  return send('messages', { data: { email: fields.get('email'), text: fields.get('text') } });
}

export default async function Contact() {
  await requireSite();
  return (
    <>
      <h1>Contact</h1>
      <Form send={sendMessage} button="Send" thanks="Thank you. We have your message.">
        <label>
          Your email address
          <input name="email" type="email" required />
        </label>
        <label>
          Message
          <textarea name="text" rows={5} maxLength={2000} required />
        </label>
      </Form>
    </>
  );
}
