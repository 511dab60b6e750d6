// Compiles the TypeScript and the kernel into dist/. A step whose inputs have not changed is skipped.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const KERNEL_FLAGS = [
  '--enable simd,threads --optimizeLevel 3 --noAssert --runtime stub --use abort=',
  '--importMemory --noExportMemory --sharedMemory --maximumMemory 65536',
  // Warning 201 is about porting to 64-bit addresses.
  '--disableWarning 201',
].flatMap((line) => line.split(' '));

const sources = (folder, recursive) =>
  readdirSync(folder, { recursive })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name))
    .sort();

const run = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });

async function step(name, inputs, build) {
  const hash = createHash('sha256');
  for (const file of ['scripts/build.js', 'package.json', ...inputs])
    hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = `dist/.${name.replace(' ', '-')}.stamp`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`Building the ${name}…`);
  rmSync(stamp, { force: true });
  await build();
  writeFileSync(stamp, digest);
}

/** The kernel writes `@inline` as a comment, because TypeScript's tools reject a decorator on a function. */
function readFile(name, folder) {
  const path = join(folder, name);
  if (!existsSync(path)) return null;
  const text = readFileSync(path, 'utf8').replace(/^\/\/ @inline$/gm, '@inline');
  // TypeScript knows no `usize`, so a file of addresses that both compile asks for that type in a comment.
  return text.includes('// @unsigned') ? text.replace(/^(export const \w+) =/gm, '$1: usize =') : text;
}

async function compileKernel(entry, name, planes) {
  const { main } = await import('assemblyscript/asc');
  const { error, stderr } = await main(
    [
      `workers/kernel/${entry}`,
      ...['--outFile', `dist/kernel/${name}.wasm`, '--use', `PLANES=${planes}`],
      ...KERNEL_FLAGS,
    ],
    { readFile },
  );
  if (error) throw new Error(stderr.toString() || error.message);
}

mkdirSync('dist', { recursive: true });
try {
  const server = [
    'tsconfig.json',
    'scripts/bundle.js',
    ...sources('src', true),
    ...sources('workers', false),
  ];
  await step('server', server, async () => {
    for (const folder of ['dist/src', 'dist/workers']) rmSync(folder, { recursive: true, force: true });
    run('node_modules/typescript/bin/tsc');
    run('node_modules/typescript/bin/tsc', '--project', 'src/report/html/browser');
    await (await import('./bundle.js')).bundleThread();
    chmodSync('dist/src/cli/main.js', 0o755);
  });
  await step('kernel', ['src/model/layout.ts', ...sources('workers/kernel', false)], async () => {
    await compileKernel('index.ts', 'two-valued', 1);
    await compileKernel('index.ts', 'three-valued', 2);
  });
  const sequential = ['src/engine/sequential/layout.ts', ...sources('workers/kernel/sequential', false)];
  await step('sequential kernel', sequential, async () => {
    await compileKernel('sequential/index.ts', 'sequential-two-valued', 1);
    await compileKernel('sequential/index.ts', 'sequential-three-valued', 2);
  });
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  process.exitCode = 1;
}
