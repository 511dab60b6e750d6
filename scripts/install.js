// Installs the dependencies when they are missing or the lock file has changed.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
const installed = ([path, { version }]) =>
  existsSync(`${path}/package.json`) &&
  JSON.parse(readFileSync(`${path}/package.json`, 'utf8')).version === version;
const required = Object.entries(packages).filter(([path, entry]) => path && !entry.optional);

if (!required.every(installed)) {
  console.error('Installing dependencies…');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
}
