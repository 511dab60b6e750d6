// Packs all that a pool thread can run into its entry file. Node takes a fifth of a second to load those modules
// one by one, in every thread. In the bundle, a module still runs only when it is first imported.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const ROOT = 'dist/src';
const ENTRY = 'dist/workers/thread.js';
const posix = (path) => path.split(sep).join('/');

/** A module that defines a task passes its own address. */
function taskTable() {
  const paths = readdirSync(ROOT, { recursive: true }).filter(
    (path) =>
      path.endsWith('.js') && /define\w+\(\s*import\.meta\.url/.test(readFileSync(join(ROOT, path), 'utf8')),
  );
  const entries = paths.map(posix).map((path) => `'${path}': () => import('../../${path}'),`);
  return `const MODULES = {${entries.join('\n')}};\nexport const importModule = (path) => MODULES[path]();`;
}

/** Each module keeps the address that it has outside the bundle. */
function contentsOf(file) {
  const path = posix(relative(ROOT, file));
  if (path === 'engine/threads/modules.js') return taskTable();
  return readFileSync(file, 'utf8').replaceAll(
    'import.meta.url',
    `new URL('../src/${path}', import.meta.url).href`,
  );
}

export async function bundleThread() {
  const setup = (bundler) =>
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => ({ contents: contentsOf(path) }));
  await build({
    entryPoints: [ENTRY],
    outfile: ENTRY,
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [{ name: 'addresses', setup }],
  });
}
