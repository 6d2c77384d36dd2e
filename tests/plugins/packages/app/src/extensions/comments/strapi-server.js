const { forStaff, noPopulate } = require('../routes');

module.exports = (plugin) => {
  for (const route of plugin.routes.admin.routes)
    if (route.path.startsWith('/settings') && route.method !== 'GET') forStaff(route);
  plugin.routes['content-api'].routes.forEach(noPopulate);
  return plugin;
};
