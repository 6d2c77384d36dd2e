/** The routes of a plugin's controllers, as `<plugin>::<controller>.<action>`. Spaces part actions. */
export const routesOf = (plugin: string, controllers: Record<string, string>): string[] =>
  Object.entries(controllers).flatMap(([controller, actions]) =>
    actions.split(' ').map((action) => `${plugin}::${controller}.${action}`)
  );
