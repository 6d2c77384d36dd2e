const { forStaff, noPopulate, only } = require('../routes');

// The plugin lists, and links to, any type that a request names: accounts and tokens too.
function namesContent({ params, request }) {
  const linked = JSON.stringify(request.body ?? {}).match(/(?<="__type":")[^"]*/g) ?? [];
  return [params.model ?? [], linked].flat().every((uid) => uid.startsWith('api::'));
}

module.exports = (plugin) => {
  for (const route of plugin.routes.admin.routes) {
    only(route, namesContent, 'A menu takes only the app’s own content types.');
    if (/updateConfig|restoreConfig|settingsRestart/.test(route.handler)) forStaff(route);
  }
  plugin.routes['content-api'].routes.forEach(noPopulate);
  return plugin;
};
