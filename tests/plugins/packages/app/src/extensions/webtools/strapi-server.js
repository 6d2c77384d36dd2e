const { forMembers, forStaff } = require('../routes');

module.exports = (plugin) => {
  for (const route of plugin.routes.admin.routes)
    if (/^url-pattern\.(create|update|delete)$/.test(route.handler)) forStaff(route);
  // Aliases have no drafts, so a list of them shows the addresses of unpublished pages.
  for (const route of plugin.routes['content-api'].routes)
    if (route.path !== '/router') forMembers(route);
  return plugin;
};
