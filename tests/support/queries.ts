/** Calls `db.query` in a custom controller as `who`, or outside any request if `who` is the app. */
export const queryAs = (who, model, method, params) =>
  who.run(
    (strapi, model, method, params) => strapi.db.query(model)[method](params),
    model,
    method,
    params
  );

/** Calls a method of one of the plugin's services in a custom controller, as `caller`. */
export const attempt = (caller, service, method, input) =>
  caller.attempt(
    (strapi, service, method, input) =>
      strapi.plugin('multi-tenant').service(service)[method](input),
    service,
    method,
    input
  );

/** The SQL of the requests that `send` makes, without that of timers, or of earlier requests' events. */
export async function statementsOf(app, send) {
  await app.run((strapi) => {
    const sent = [];
    const requests = new Set();
    const begin = (request) => requests.add(request);
    const note = ({ sql }) => requests.has(strapi.requestContext.get()?.req) && sent.push(sql);
    strapi.server.httpServer.prependListener('request', begin);
    strapi.db.connection.on('query', note);
    globalThis.endRecording = () => {
      strapi.server.httpServer.off('request', begin);
      strapi.db.connection.off('query', note);
      if (sent.length === 0) throw new Error('No statement was recorded.');
      return sent;
    };
  });
  await send();
  return app.run(() => globalThis.endRecording());
}
