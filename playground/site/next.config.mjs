// Next would otherwise take the plugin's repository, which has a lock file too, for the project.
export default { turbopack: { root: import.meta.dirname }, poweredByHeader: false };
