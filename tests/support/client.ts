import { source } from './app-files';

function queryString(value, path = '') {
  if (typeof value !== 'object' || value === null) return [`${path}=${encodeURIComponent(value)}`];
  return Object.entries(value).flatMap(([key, item]) =>
    queryString(item, path ? `${path}[${key}]` : key)
  );
}

/** Someone who sends HTTP requests. A path without a leading slash is under `/api`. */
export function clientFor(app, headers = {}, fields = {}) {
  async function send(method, path, { query, body } = {}) {
    const isForm = body instanceof FormData;
    const search = query ? `${path.includes('?') ? '&' : '?'}${queryString(query).join('&')}` : '';
    const response = await fetch(
      `${app.url}${path.startsWith('/') ? '' : '/api/'}${path}${search}`,
      {
        method,
        headers: { ...(body && !isForm && { 'Content-Type': 'application/json' }), ...headers },
        body: isForm ? body : JSON.stringify(body),
      }
    );
    const text = await response.text();
    const json =
      response.headers.get('content-type')?.includes('json') && text ? JSON.parse(text) : text;
    const error = json?.error ?? json?.errors?.[0]?.extensions?.error;
    return {
      status: response.status,
      headers: response.headers,
      body: json,
      data: json?.data,
      error,
      code: error?.details?.code,
    };
  }

  async function succeed(request) {
    const response = await request;
    if (response.status < 300) return response;
    throw new Error(
      `${response.status} ${JSON.stringify(response.body)}\n${response.status >= 500 ? app.log.slice(-3000) : ''}`
    );
  }

  const runCode = (path, fn, args) => send('POST', path, { body: { code: source(fn), args } });

  return {
    ...fields,
    headers,
    send,
    get: (path, query) => send('GET', path, { query }),
    post: (path, data, query) => send('POST', path, { query, body: { data } }),
    put: (path, data, query) => send('PUT', path, { query, body: { data } }),
    delete: (path, query) => send('DELETE', path, { query }),
    graphql: (query, variables) => send('POST', '/graphql', { body: { query, variables } }),

    // These throw unless the request succeeds, and give the `data` of its answer.
    read: async (path, query) => (await succeed(send('GET', path, { query }))).data,
    create: async (path, data, query) =>
      (await succeed(send('POST', path, { query, body: { data } }))).data,
    update: async (path, data, query) =>
      (await succeed(send('PUT', path, { query, body: { data } }))).data,

    /** Runs `fn(strapi, ...args)` in a custom controller, as this caller. */
    run: async (fn, ...args) => (await succeed(runCode('code', fn, args))).body.result,
    attempt: (fn, ...args) => runCode('code', fn, args),
    runWithoutAuth: async (fn, ...args) =>
      (await succeed(runCode('code-without-auth', fn, args))).body.result,

    upload(name, formFields = {}, path = 'upload') {
      const body = new FormData();
      body.append('files', new Blob([`Contents of ${name}`], { type: 'text/plain' }), name);
      for (const [key, value] of Object.entries(formFields))
        body.append(key, typeof value === 'object' ? JSON.stringify(value) : value);
      return send('POST', path, { body });
    },

    with: (more) => clientFor(app, { ...headers, ...more }, fields),
    /** The same caller, naming an organization. */
    in: (organization) =>
      clientFor(app, { ...headers, 'X-Tenant-ID': organization.slug ?? organization }, fields),
    /** The same caller, on another instance of the app. */
    on: (other) => clientFor(other, headers, fields),
  };
}

export const names = (entries) => entries.map(({ name }) => name).sort();
