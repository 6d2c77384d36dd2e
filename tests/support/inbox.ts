import { once } from 'node:events';

import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';

function sendMailTo(strapi, port) {
  strapi.plugin('email').provider = process.mainModule
    .require('@strapi/provider-email-nodemailer')
    .init({ host: '127.0.0.1', port, ignoreTLS: true }, { defaultFrom: 'app@example.test' });
}

/** The mails that `app` sends, by SMTP on loopback. An address that starts with `bounce` is refused. */
export function useInbox(app) {
  const inbox = [];
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onRcptTo: ({ address }, _, done) =>
      done(address.startsWith('bounce') ? new Error('No such mailbox') : undefined),
    onData: (stream, _, done) => simpleParser(stream).then((mail) => inbox.push(mail) && done()),
  });
  beforeAll(async () => {
    await once(smtp.listen(0, '127.0.0.1'), 'listening');
    await app.run(sendMailTo, smtp.server.address().port);
  });
  afterAll(() => new Promise((resolve) => smtp.close(resolve)));
  return inbox;
}
