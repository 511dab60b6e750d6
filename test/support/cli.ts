import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const MAIN = resolve('dist/src/cli/main.js');

/** A directory for the running test, with the examples and the given files in it. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  symlinkSync(resolve('examples'), join(folder, 'examples'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Starts a program, which is killed if it outlives the test. `ended` gives its status and what it printed. */
export function start(program, args, { cwd, env } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('FAULTLINE_'));
  const child = spawn(program, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
}

/** Runs the built command to its end. Text is split at its blanks. */
export function faultline(args, options?) {
  return start(process.execPath, [MAIN, ...(Array.isArray(args) ? args : args.split(' '))], options).ended;
}
