/**
 * JSON: `{"columns": ["a", "b"], "patterns": ["01", [1, "X"]]}`, a list of `{"a": 0, "b": 1}` (alone or as
 * `patterns`), or the vectors that the Fault toolchain writes.
 */

import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import { parseJson } from '../json.ts';
import { toChain } from './chain-note.ts';
import { readFaultVectors } from './fault-json.ts';
import type { PatternFormat, PatternOptions } from './options.ts';
import { Table } from './table.ts';

type Fields = Record<string, unknown>;

export const json: PatternFormat = {
  name: 'json',
  recognises: ({ text }) => /^\s*[[{]/.test(text),
  read({ text }, options) {
    const content = parseJson(text);
    const fields = (Array.isArray(content) ? { patterns: content } : (content ?? {})) as Fields;
    return 'coverageList' in Object(fields) ? readFaultVectors(fields, options) : readTable(fields, options);
  },
};

function readTable({ columns, patterns, chains = [] }: Fields, options: PatternOptions): PatternFile {
  const first: unknown = Array.isArray(patterns) ? patterns[0] : undefined;
  const headings = columns ?? (isObject(first) ? Object.keys(first) : undefined);
  if (
    !Array.isArray(patterns) ||
    !Array.isArray(chains) ||
    !Array.isArray(headings) ||
    headings.some((name) => typeof name !== 'string')
  ) {
    throw inputError(
      'syntax',
      'JSON patterns are {"columns": ["a", "b"], "patterns": ["01", "1X"]} or [{"a": 0, "b": 1}].',
    );
  }
  const table = new Table(headings, options);
  const known = new Set<string>(headings);
  patterns.forEach((pattern: unknown, index) => {
    const where = `Pattern ${index}`;
    if (!isObject(pattern)) {
      table.add(Array.isArray(pattern) ? pattern.map(cellOf) : cellOf(pattern), undefined, where);
      return;
    }
    const odd =
      Object.keys(pattern).find((name) => !known.has(name)) ??
      headings.find((name) => !Object.hasOwn(pattern, name));
    if (odd !== undefined) {
      throw inputError(
        'wrong-width',
        `${where} differs from the first in column ${quote(odd)}. Give all patterns the same columns.`,
      );
    }
    table.add(
      headings.map((name) => cellOf(pattern[name])),
      undefined,
      where,
    );
  });
  return table.finish(chains.map((chain) => toChain(chain)));
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function cellOf(value: unknown): string {
  if (value === null) return 'X';
  return typeof value === 'object' ? '{…}' : String(typeof value === 'boolean' ? Number(value) : value);
}
