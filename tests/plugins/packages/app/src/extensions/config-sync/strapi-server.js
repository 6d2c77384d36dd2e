const { forStaff } = require('../routes');

module.exports = (plugin) => {
  plugin.routes.admin.routes.forEach(forStaff);
  return plugin;
};
