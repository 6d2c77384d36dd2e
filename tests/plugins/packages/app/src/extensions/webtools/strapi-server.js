const { forMembers, forStaff, only } = require('../routes');

// The router hands its query to the database unchecked, where a filter can spell out any secret.
const isPlain = ({ query }) =>
  Object.entries(query).every(
    ([name, value]) =>
      ['path', 'status', 'locale', 'fields', 'populate'].includes(name) &&
      [value].flat().every((item) => typeof item === 'string')
  );

module.exports = (plugin) => {
  for (const route of plugin.routes.admin.routes)
    if (/^url-pattern\.(create|update|delete)$/.test(route.handler)) forStaff(route);
  for (const route of plugin.routes['content-api'].routes) {
    if (route.path === '/router') only(route, isPlain, 'Send no filters, sort or nested populate.');
    // Aliases have no drafts, so a list of them shows the addresses of unpublished pages.
    else forMembers(route);
  }
  return plugin;
};
