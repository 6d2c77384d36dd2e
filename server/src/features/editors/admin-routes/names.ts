/**
 * Names a plugin's routes as `<plugin>::<controller>.<action>`. Actions are separated by spaces.
 */
export const routesOf = (plugin: string, controllers: Record<string, string>): string[] =>
  Object.entries(controllers).flatMap(([controller, actions]) =>
    actions.split(' ').map((action) => `${plugin}::${controller}.${action}`)
  );
