import { host } from '../../../strapi/app/host';

/** A secret that all instances of the app have. */
export function signingKey(): string {
  const { config } = host();
  const [key] = [config.get('server.app.keys'), config.get('admin.auth.secret')]
    .flat()
    .filter((secret) => typeof secret === 'string' && secret !== '');
  if (key) return key as string;
  throw new Error(
    'The option "privateFiles" needs a secret to sign addresses with. Set "app.keys" in config/server.'
  );
}
