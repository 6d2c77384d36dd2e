import type { Core } from '@strapi/strapi';

import { ADMIN_EMAIL, TENANTS, usersOf } from './tenants';

export function printTour(strapi: Core.Strapi, password: string): void {
  const url = `http://127.0.0.1:${strapi.config.get('server.port')}`;
  const logins = TENANTS.flatMap(({ slug, root }) =>
    usersOf(root).map(
      ({ user, role, name }) => `  ${`${user}@${slug}.test`.padEnd(24)}${role} of ${name}`
    )
  );

  console.log(`
Admin panel: ${url}/admin, as ${ADMIN_EMAIL}
API users:
${logins.join('\n')}
The password of them all: ${password}

See the isolation:

  as() { echo "Authorization: Bearer $(curl -s ${url}/api/auth/local -d identifier=$1 -d password=${password} | cut -d'"' -f4)"; }

  curl -H "$(as frontend@acme.test)" ${url}/api/workspaces      # its own
  curl -H "$(as engineering@acme.test)" ${url}/api/notes        # its own, and both teams'
  curl -H "$(as owner@globex.test)" ${url}/api/workspaces       # nothing of Acme's
  curl -H "$(as backend@acme.test)" ${url}/graphql -H 'Content-Type: application/json' -d '{"query":"{ projects { name tasks { title } } }"}'
  curl -H 'X-Tenant-ID: globex' ${url}/api/posts                # public, for that organization
  curl -H 'X-Tenant-ID: globex' ${url}/api/posts?locale=fr      # its second language
  curl -H 'X-Tenant-ID: globex' ${url}/api/categories           # from the library

Their websites, at http://acme.localhost:3000 and http://globex.localhost:3000:

  cd playground/site && npm ci && npm run build && npm start
`);
}
