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

/** The SQL of the requests that `send` makes, without what the app's timers send meanwhile. */
export async function statementsOf(app, send) {
  await app.run((strapi) => {
    const sent = [];
    const note = ({ sql }) => strapi.requestContext.get() && sent.push(sql);
    strapi.db.connection.on('query', note);
    globalThis.endRecording = () => strapi.db.connection.off('query', note) && sent;
  });
  await send();
  return app.run(() => globalThis.endRecording());
}
