// Fails when a folder of src/ imports from one below it in the data flow.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const LAYERS = [
  'common',
  'netlist',
  'patterns',
  'faults',
  'formats',
  'model',
  'engine',
  'analysis',
  'report',
  'store',
  'jobs',
  'http',
  'cli',
  'index.ts',
];
const root = process.argv[2] ?? 'src';
const rank = (path) => LAYERS.indexOf(relative(root, path).split(sep)[0]);

const problems = [];
for (const name of readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.ts'))) {
  const file = join(root, name);
  if (rank(file) < 0) problems.push(`${file} belongs to no layer`);
  for (const [, target] of readFileSync(file, 'utf8').matchAll(/(?:from|import)\s*\(?'(\.[^']*)'/g)) {
    const imported = rank(join(dirname(file), target));
    if (imported < 0 || imported > rank(file)) problems.push(`${file} must not import ${target}`);
  }
}
console.log(problems.join('\n') || 'Every import points up the list of layers.');
process.exitCode = problems.length > 0 ? 1 : 0;
