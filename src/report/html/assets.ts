/** The script and the style sheet of the page, and the policy that allows those two and nothing else. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { STYLE } from './style.ts';

/** The modules of browser/, each after those that it imports. */
const MODULES = ['dom', 'plot', 'charts', 'picture', 'query', 'list', 'main'];

const { resolve } = createRequire(import.meta.url);
/** A browser reads CR LF as LF before it takes the hash. */
const read = (path: string | URL): string => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const hash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export function assets(): { script: string; style: string; policy: string } {
  // The library and the modules are joined into one, so their imports go, and their top-level names must differ.
  const own = MODULES.map((name) =>
    read(new URL(`browser/${name}.js`, import.meta.url)).replace(/^import .*\n/gm, ''),
  );
  const library = [
    `/*! uPlot\n\n${read(resolve('uplot/LICENSE'))}*/`,
    read(resolve('uplot/dist/uPlot.iife.min.js')),
  ];
  const script = [...library, ...own].join('\n');
  const style = read(resolve('uplot/dist/uPlot.min.css')) + STYLE;
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  return { script, style, policy };
}
