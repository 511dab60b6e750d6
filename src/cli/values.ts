/** Readers of the text of a flag or a variable. */
import { InvalidArgumentError } from 'commander';

export type Reader<Value> = (text: string) => Value;

function refuse(demand: string): never {
  throw new InvalidArgumentError(`It must be ${demand}.`);
}

const range = (min: number, max: number): string =>
  max === Number.MAX_SAFE_INTEGER ? `from ${min} up` : `from ${min} to ${max}`;

/** Also as `1e6`. */
export function number(min: number, max = Number.MAX_SAFE_INTEGER): Reader<number> {
  return (text) =>
    text.trim() && +text >= min && +text <= max ? +text : refuse(`a number ${range(min, max)}`);
}

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): Reader<number> {
  return (text) =>
    text.trim() && Number.isInteger(+text) && +text >= min && +text <= max
      ? +text
      : refuse(`a whole number ${range(min, max)}`);
}

/** Bytes, or with K, M, G or T for powers of 1024. */
export function size(min: number): Reader<number> {
  return (text) => {
    const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text) ?? [];
    const bytes = Math.floor(+amount * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0));
    return bytes >= min ? bytes : refuse(`a size such as 500000, 64M or 2G, and at least ${min}`);
  };
}

export function oneOf<Value extends string>(...values: Value[]): Reader<Value> {
  return (text) => values.find((value) => value === text) ?? refuse(`one of ${values.join(', ')}`);
}

export const yesOrNo: Reader<boolean> = (text) =>
  ['1', 'true', 'yes'].includes(oneOf('1', 'true', 'yes', '0', 'false', 'no')(text.toLowerCase()));

export const nonEmpty: Reader<string> = (text) => text || refuse('more than an empty string');

export const commaList: Reader<string[]> = (text) => {
  const items = text.split(',').flatMap((item) => item.trim() || []);
  return items.length > 0 ? items : refuse('a list, separated by commas');
};

export const httpUrl: Reader<string> = (text) =>
  /^https?:\/\//.test(text) && URL.canParse(text) ? text : refuse('an address such as http://localhost:8080');

/** For a flag that may be repeated. */
export function each<Value>(read: Reader<Value>): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, read(text)];
}

/** For a repeated flag of the form `NAME=VALUE`. */
export function pairs<Value>(
  read: Reader<Value>,
): (text: string, earlier?: Record<string, Value>) => Record<string, Value> {
  return (text, earlier) => {
    const at = text.indexOf('=');
    return at > 0
      ? { ...earlier, [text.slice(0, at)]: read(text.slice(at + 1)) }
      : refuse('of the form NAME=VALUE');
  };
}

export const jsonObject: Reader<object> = (text) => {
  try {
    if (text.trimStart().startsWith('{')) return JSON.parse(text);
  } catch {}
  return refuse('an object in JSON');
};
