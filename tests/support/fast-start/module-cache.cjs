// Loaded first by each Strapi process of the tests. A start finds and compiles 3,700 files in
// node_modules, so this keeps their paths and V8's compiled code on disk for the next process.
const fs = require('node:fs');
const Module = require('node:module');
const { dirname, join, sep } = require('node:path');
const v8 = require('node:v8');
const { Script } = require('node:vm');

const PACKAGES = join(__dirname, '../../../node_modules') + sep;
const modified = (path) => fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;

/** Another Node.js, or a change of the installed packages, starts a new cache. */
const FILE = join(
  PACKAGES,
  '.cache/tenancy-tests',
  `${v8.cachedDataVersionTag()}-${modified(join(PACKAGES, '.package-lock.json'))}`
);
/** With fewer new files than this, compiling them again is cheaper than writing the cache. */
const WORTH_SAVING = 50;

const { paths, code } = fs.existsSync(FILE)
  ? v8.deserialize(fs.readFileSync(FILE))
  : { paths: new Map(), code: new Map() };
const newScripts = new Map();

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, parent, isMain, options) {
  const key = !options && parent?.filename?.startsWith(PACKAGES) && `${parent.path}\0${request}`;
  const path = paths.get(key) ?? resolveFilename.call(this, request, parent, isMain, options);
  if (key && path.startsWith(PACKAGES)) paths.set(key, path);
  return path;
};

/** Gives nothing for a file that is not plain CommonJS, which Node.js then compiles by itself. */
function scriptFor(content, filename) {
  // A script from the cache cannot use `import()`.
  if (!filename.startsWith(PACKAGES) || content.includes('import(')) return undefined;
  const version = modified(filename);
  const known = code.get(filename);
  const cachedData = known?.version === version ? known?.data : undefined;
  try {
    const script = new Script(Module.wrap(content), { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) newScripts.set(filename, { version, script });
    return script;
  } catch {
    return undefined;
  }
}

const compile = Module.prototype._compile;
Module.prototype._compile = function (content, filename, format) {
  const script = format !== 'module' && scriptFor(content, filename);
  if (!script) return compile.call(this, content, filename, format);
  const require = Object.assign((id) => this.require(id), Module.createRequire(filename));
  const { exports } = this;
  const run = script.runInThisContext();
  return run.call(exports, exports, require, this, filename, dirname(filename));
};

/** V8 compiles a function at its first call, so the later this runs, the more it saves. */
function saveModuleCache() {
  if (newScripts.size < WORTH_SAVING) return;
  for (const [filename, { version, script }] of newScripts)
    code.set(filename, { version, data: script.createCachedData() });
  newScripts.clear();
  fs.mkdirSync(dirname(FILE), { recursive: true });
  // Under another name first, so that no other process reads half of it.
  fs.writeFileSync(`${FILE}.${process.pid}`, v8.serialize({ paths, code }));
  fs.renameSync(`${FILE}.${process.pid}`, FILE);
}

process.on('exit', saveModuleCache);
module.exports = { saveModuleCache };
