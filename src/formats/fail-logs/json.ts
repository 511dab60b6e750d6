/** A fail log as JSON: `{"failures": [{"pattern": 3, "outputs": ["y/PO"]}]}`. It is the body of a request, hence the errors' kind. */
import { requestError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { Format } from '../format.ts';
import type { FailLog } from './fail-log.ts';

/** Throws unless the value at `path` has the right form. */
type Check = (value: unknown, path: string) => void;

const is =
  (what: string, holds: (value: unknown) => boolean): Check =>
  (value, path) => {
    if (!holds(value))
      throw requestError('bad-field', `${path ? `The field ${quote(path)}` : 'A fail log'} must be ${what}.`);
  };

const count = is('a whole number from 0', (value) => Number.isSafeInteger(value) && (value as number) >= 0);
const name = is('a name', (value) => typeof value === 'string');
const flag = is('true or false', (value) => typeof value === 'boolean');
const anyList = is('a list', Array.isArray);
const anyObject = is(
  'an object',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
);

const listOf =
  (check: Check): Check =>
  (value, path) => {
    anyList(value, path);
    for (const [index, item] of (value as unknown[]).entries()) check(item, `${path}[${index}]`);
  };

function objectOf(required: Record<string, Check>, optional: Record<string, Check> = {}): Check {
  const checks = new Map(Object.entries({ ...required, ...optional }));
  return (value, path) => {
    anyObject(value, path);
    const inside = (key: string): string => (path ? `${path}.${key}` : key);
    for (const [key, field] of Object.entries(value as object)) {
      const check = checks.get(key);
      if (!check)
        throw requestError(
          'unknown-field',
          `There is no field ${quote(inside(key))}. Use ${[...checks.keys()].join(', ')}.`,
        );
      check(field, inside(key));
    }
    const absent = Object.keys(required).find((key) => !Object.hasOwn(value as object, key));
    if (absent) throw requestError('missing-field', `The field ${quote(inside(absent))} is missing.`);
  };
}

const failure = objectOf(
  { pattern: count },
  { outputs: listOf(name), cells: listOf(objectOf({ chain: name, position: count })) },
);
const log = objectOf(
  { failures: listOf(failure) },
  { lastPattern: count, truncated: flag, passes: listOf(count) },
);

export const json: Format<FailLog> = {
  name: 'json',
  recognises: ({ text }) => /^\s*[{[]/.test(text),
  read({ text }) {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (error) {
      throw requestError('bad-json', `The fail log is not valid JSON: ${(error as Error).message}.`);
    }
    log(value, '');
    return value as FailLog;
  },
};
