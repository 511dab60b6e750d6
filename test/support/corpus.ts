import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';
import { readNetlist } from '../../src/formats/netlists/index.ts';
import { InputFile } from '../../src/formats/text.ts';

export const CORPUS = resolve(process.env.FAULTLINE_CORPUS ?? '../shared/corpus');

/** A suite that needs the public corpus, and reports itself as skipped without it. */
export const describeCorpus = describe.skipIf(!existsSync(CORPUS));

/** The path of a corpus file, named with or without its `.gz`. */
export function corpusPath(name) {
  const path = join(CORPUS, name);
  return existsSync(path) ? path : `${path}.gz`;
}

export const corpusFile = (name) => new InputFile(readFileSync(corpusPath(name)));

export const corpusNetlist = (name, options = {}) => readNetlist(corpusFile(name), options).netlist;

/** The corpus files whose name, less `.gz`, matches. */
export function corpusNames(pattern) {
  const names = existsSync(CORPUS) ? readdirSync(CORPUS, { recursive: true, encoding: 'utf8' }) : [];
  return names
    .map((name) => name.replace(/\.gz$/, ''))
    .filter((name) => pattern.test(name))
    .sort();
}
