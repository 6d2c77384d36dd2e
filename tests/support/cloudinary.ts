import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';

import sharp from 'sharp';

/**
 * A stand-in for Cloudinary's upload, destroy and delivery API. As there, an asset is known by its
 * resource type and public id, a folder is a part of that id, and so is a raw file's extension.
 */
export function useCloudinary() {
  const assets = new Map();
  let version = 0;
  let origin;

  async function upload(type, form) {
    const file = form.get('file');
    const bytes = Buffer.from(await file.arrayBuffer());
    const { format } = await sharp(bytes)
      .metadata()
      .catch(() => ({}));
    if (type === 'image' && !format) return [400, { error: { message: 'Invalid image file' } }];
    const kind = type === 'auto' ? (format ? 'image' : 'raw') : type;
    const name = [form.get('folder'), form.get('public_id')].filter(Boolean).join('/');
    const id = kind === 'raw' && !extname(name) ? `${name}${extname(file.name)}` : name;
    assets.set(`${kind}/${id}`, bytes);
    const url = `${origin}/test/${kind}/upload/v${(version += 1)}/${id}${kind === 'raw' ? '' : `.${format}`}`;
    return [200, { public_id: id, resource_type: kind, secure_url: url }];
  }

  async function answer(request) {
    if (request.method === 'GET') {
      const [, kind, path] = /^\/test\/(\w+)\/upload\/v\d+\/(.+)$/.exec(request.url);
      const bytes = assets.get(`${kind}/${kind === 'raw' ? path : path.replace(/\.\w+$/, '')}`);
      return bytes ? [200, bytes] : [404, {}];
    }
    const [type, action] = request.url.split('/').slice(-2);
    const headers = { 'Content-Type': request.headers['content-type'] };
    // The SDK leaves out the line break after the last boundary.
    const body = Buffer.concat([await buffer(request), Buffer.from('\r\n')]);
    const form = await new Response(body, { headers }).formData();
    if (action === 'upload') return upload(type, form);
    return [
      200,
      { result: assets.delete(`${type}/${form.get('public_id')}`) ? 'ok' : 'not found' },
    ];
  }

  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request);
    response.writeHead(status).end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });

  return {
    /** The contents, by `<resource type>/<public id>`. */
    assets,
    /** The options of an app that stores its files here. */
    options: () => ({
      plugins: {
        upload: { config: { provider: 'cloudinary', providerOptions: { upload_prefix: origin } } },
      },
      // The SDK chooses between HTTP and HTTPS when it is loaded, before it gets the options.
      env: {
        CLOUDINARY_URL: `cloudinary://key:secret@test?upload_prefix=${origin}`,
        CLOUDINARY_API_PROXY: '',
      },
    }),
  };
}
