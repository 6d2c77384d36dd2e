function add(route, list, item) {
  route.config = { ...route.config, [list]: [...(route.config?.[list] ?? []), item] };
}

exports.only = (route, isAllowed, message) =>
  add(route, 'middlewares', async (ctx, next) =>
    (await isAllowed(ctx)) ? next() : ctx.forbidden(message)
  );

// For a plugin that hands `populate` to the database, and does not sanitize what it gets back.
exports.noPopulate = (route) =>
  exports.only(route, (ctx) => ctx.query.populate === undefined, 'Leave "populate" out.');

exports.forMembers = (route) =>
  add(route, 'policies', { name: 'plugin::multi-tenant.has-role', config: { role: 'viewer' } });

exports.forStaff = (route) => {
  route.config = { ...route.config, 'multi-tenant': { editors: false } };
};
