import { source } from './app-files';

/** The object and the key of a method, given the name that the plugin has for its patch. */
function locate(strapi, name) {
  const [, kind, path, method] = /^(the service |strapi\.)(.*)\.(\w+)$/.exec(name);
  const inStrapi = () => path.split('.').reduce((object, key) => object[key], strapi);
  return [kind === 'strapi.' ? inStrapi() : strapi.service(path), method];
}

/** The files of an app whose bootstrap sets each method to `replace(unpatched, patched)`. */
export const replacing = (
  names,
  replace,
  bootstrap = () => undefined,
  register = () => undefined
) => ({
  'src/index.js': `
    const [names, locate, replace] = ${source([names, locate, replace])};
    let unpatched;
    exports.register = ({ strapi }) => {
      unpatched = names.map((name) => locate(strapi, name)).map(([on, key]) => on[key]);
      ${source(register)}(strapi);
    };
    exports.bootstrap = ({ strapi }) => {
      names.map((name) => locate(strapi, name)).forEach(([on, key], index) => {
        const next = replace(unpatched[index], on[key]);
        Object.defineProperty(on, key, next.get ? next : { value: next });
      });
      ${source(bootstrap)}(strapi);
    };`,
});

export const undoing = (unpatched) => unpatched;

export const passingBy = (unpatched) =>
  function (...args) {
    return unpatched.apply(this, args);
  };

export const wrapping = (_, patched) =>
  function (...args) {
    return patched.apply(this, args);
  };

/** Stands for a version of Strapi that has kept the function from before the patch. */
export const keptByStrapi = (unpatched, patched) => ({
  get: () => (new Error().stack.split('\n')[2].includes('node_modules') ? unpatched : patched),
});
