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
