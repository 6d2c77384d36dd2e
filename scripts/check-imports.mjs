// Fails where two files import each other, or two folders do, also by way of others.
import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';

import { parseCircular, parseDependencyTree } from 'dpdm';

const ENTRIES = ['strapi-server.ts', 'strapi-admin.ts', 'server/src/cli/index.ts'];
const tree = await parseDependencyTree(ENTRIES, { exclude: /node_modules/ });

const foldersOf = (file) => relative('.', file).split(sep).slice(0, -1);

/** The two folders that an import joins, at the level where their paths part. A folder's own files count as one. */
function partingFolders(from, to) {
  const [one, other] = [foldersOf(from), foldersOf(to)];
  let shared = 0;
  while (shared < one.length && one[shared] === other[shared]) shared += 1;
  return [one, other].map(
    (path) => path.slice(0, shared + 1).join('/') + (path[shared] ? '' : '/*')
  );
}

/** By folder, the folders that it imports, each with the imports that do so. */
const imports = new Map();
for (const [file, dependencies] of Object.entries(tree)) {
  for (const { id } of file.startsWith('server/') ? (dependencies ?? []) : []) {
    const [from, to] = id?.startsWith('server/') ? partingFolders(file, id) : [];
    if (from === to) continue;
    const targets = imports.get(from) ?? new Map();
    imports.set(from, targets.set(to, [...(targets.get(to) ?? []), `${file} -> ${id}`]));
  }
}

function leadsTo(from, goal, seen = new Set()) {
  if (seen.has(from)) return false;
  seen.add(from);
  return (
    from === goal ||
    [...(imports.get(from)?.keys() ?? [])].some((next) => leadsTo(next, goal, seen))
  );
}

const faults = parseCircular(tree).map((files) => `Files import each other: ${files.join(' -> ')}`);
for (const [from, targets] of imports) {
  for (const [to, examples] of targets) {
    if (leadsTo(to, from))
      faults.push(`${from} imports ${to}, which leads back to it:\n  ${examples.join('\n  ')}`);
  }
}

// A feature's steps run in the order of the entry file, so it must come after those that it imports.
const listed = [
  ...readFileSync('server/src/index.ts', 'utf8').matchAll(/^ {2}(\w+)Feature,$/gm),
].map(
  ([, name]) =>
    `server/src/features/${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
);
for (const [place, feature] of listed.entries()) {
  for (const later of listed.slice(place + 1).filter((other) => imports.get(feature)?.has(other)))
    faults.push(`${feature} imports ${later}, which server/src/index.ts lists after it.`);
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
