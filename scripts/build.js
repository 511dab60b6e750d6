// Compiles the TypeScript and the kernel into dist/. A step whose inputs have not changed is skipped.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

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
  const stamp = `dist/.${name}.stamp`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`Building the ${name}…`);
  rmSync(stamp, { force: true });
  await build();
  writeFileSync(stamp, digest);
}

mkdirSync('dist', { recursive: true });
try {
  await step('server', ['tsconfig.json', ...sources('src', true), ...sources('workers', false)], () => {
    for (const folder of ['dist/src', 'dist/workers']) rmSync(folder, { recursive: true, force: true });
    run('node_modules/typescript/bin/tsc');
    if (existsSync('dist/src/cli/main.js')) chmodSync('dist/src/cli/main.js', 0o755);
  });
} catch (error) {
  console.error(`The build failed: ${error.message}`);
  process.exitCode = 1;
}
