import { itWith, STRAPI_HAS } from '../support/features';
import { uid } from '../support/schemas';
import {
  colleague,
  editor,
  member,
  organization,
  project,
  routes,
  secrets,
  USER,
} from './almighty.setup';

const secretsIn = ({ body }) => secrets.filter((secret) => JSON.stringify(body).includes(secret));

describe('secrets', () => {
  it('are left out of the colleagues that come with a role', async () => {
    const answer = await editor.get('/admin/roles', { populate: 'users' });
    const [user] = answer.data.find(({ name }) => name === colleague.email).users;

    expect(user.email).toBe(colleague.email);
    expect(Object.keys(user).filter((key) => /password|token/i.test(key))).toEqual([]);
  });

  it('are in no answer to an editor who has all permissions', async () => {
    const types = [uid('project'), USER, 'admin::user', 'admin::api-token'];
    const fillings = types.flatMap((model) =>
      ['twin', 'apiTokens', 'role'].map((targetField) => ({
        model,
        targetField,
        organization: organization.documentId,
      }))
    );
    const paths = routes
      .filter(({ method, name }) => method === 'GET' && !/runner|licenseTrial/.test(name))
      .flatMap(({ name, path }) =>
        fillings.map((filling) => {
          const id = name.startsWith('content-manager') ? project.documentId : colleague.id;
          return path.replace(/:(\w+)/g, (_, key) => filling[key] ?? (key === 'id' ? id : 1));
        })
      );
    const queries = ['', 'populate=*', 'populate=createdBy', 'populate=users.apiTokens'];
    const leaks = [];
    for (const path of new Set(paths)) {
      for (const query of queries) {
        const answer = await editor.get(`${path}?${query}`);
        if (secretsIn(answer).length > 0) leaks.push(`${path}?${query}`);
        if (query === '' && answer.status !== 200) break;
      }
    }

    expect(leaks).toEqual([]);
  });

  it.each([
    '/admin/users?fields=password as lastname',
    '/admin/users?select[0]=id&select[1]=password as lastname',
    '/admin/users?where[resetPasswordToken][$startsWith]=hush',
    '/admin/users?orderBy=resetPasswordToken',
    '/admin/roles?where[users][password][$startsWith]=$2',
    ...(STRAPI_HAS.adminTokens
      ? [
          '/admin/roles?filters[permissions][apiToken][accessKey][$gt]=8',
          '/admin/roles?sort=permissions.apiToken.accessKey:asc',
        ]
      : []),
    '/admin/roles?populate[users][fields][0]=reset_password_token as lastname',
    '/upload/folders?populate[createdBy][fields][0]=password as lastname',
    '/upload/files?where[createdBy][password][$startsWith]=$2',
    `/content-manager/relations/${uid('project')}/twin?where[pin][$startsWith]=$2`,
  ])('cannot be renamed, tested or sorted by with %s', async (path) => {
    const answer = await editor.get(path);

    expect([answer.status, secretsIn(answer)]).toEqual([400, []]);
  });

  it('cannot be reached through the content API’s list of files', async () => {
    const where = { createdBy: { id: { $notNull: true } } };
    const answer = await member.get('upload/files', { where, select: ['t2.password as caption'] });

    expect([answer.code, secretsIn(answer)]).toEqual(['INVALID_INPUT', []]);
    expect((await member.get('upload/files', { fields: ['name'] })).body).toMatchObject([
      { name: 'logo.txt' },
    ]);
  });

  it('are no reason to refuse the parameters of an app’s own action for files', async () => {
    expect((await member.get('upload/recent', { orderBy: 'name' })).body).toEqual({ by: 'name' });
  });

  it('do not include an app’s own fields of the same names', async () => {
    const data = { accessKey: 'door', notes: { password: 'wifi' } };
    await editor.add('project', data);
    const query = { filters: { accessKey: 'door' }, sort: 'accessKey:asc' };

    expect(await editor.list('project', query)).toMatchObject([data]);
  });

  itWith('adminTokens')('do not include the key of an editor’s own admin token', async () => {
    const { data } = await editor.post('/admin/admin-tokens', { name: 'Own', lifespan: null });

    expect((await editor.read(`/admin/admin-tokens/${data.id}`)).accessKey).toBe(data.accessKey);
  });
});
