/** EDIF's syntax: nested forms `(keyword item…)`, and the forms that give names. */
import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';

export interface Form {
  /** In lower case. */
  keyword: string;
  /** Identifiers, numbers and the contents of strings, and forms. */
  items: (string | Form)[];
  line: number;
}

const MAX_DEPTH = 200;
/** Forms without meaning for the circuit, which make up much of a file, so they are not kept. */
const DROPPED = new Set(['property', 'comment', 'userdata', 'status', 'technology', 'symbol']);

/** The one form that a file is. */
export function parseForms(text: string): Form {
  const root: Form = { keyword: '', items: [], line: 1 };
  const open = [root];
  const tokens = /\n|\([ \t]*[^\s()"]*|\)|"[^"]*"?|[^\s()"]+/g;
  let line = 1;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    const form = open[open.length - 1];
    if (token === '\n') line++;
    else if (form === root && (root.items.length > 0 || token[0] !== '(')) {
      throw inputError(
        'syntax',
        `${quote(token)} stands outside the (edif …) form. Check the parentheses.`,
        line,
      );
    } else if (token[0] === '(') {
      if (open.push({ keyword: token.slice(1).trim().toLowerCase(), items: [], line }) > MAX_DEPTH) {
        throw inputError('too-deep', `Forms are nested more than ${MAX_DEPTH} deep.`, line);
      }
    } else if (token === ')') {
      open.pop();
      if (!DROPPED.has(form.keyword)) open[open.length - 1].items.push(form);
    } else if (token[0] === '"') {
      form.items.push(unescaped(token.slice(1, -1)));
      for (let at = token.indexOf('\n'); at >= 0; at = token.indexOf('\n', at + 1)) line++;
    } else if (form.keyword) form.items.push(token);
    else form.keyword = token.toLowerCase();
  }
  const last = open[open.length - 1];
  if (last === root && root.items.length > 0) return root.items[0] as Form;
  throw inputError(
    'truncated',
    `The file ends within ${quote(`(${last.keyword}`)}. Is it complete?`,
    last.line,
  );
}

/** `%34 37%` stands for the characters of those codes. */
function unescaped(content: string): string {
  if (!content.includes('%')) return content;
  return content.replace(/%([\d\s]+)%/g, (_, codes: string) =>
    (codes.match(/\d+/g) ?? []).map((code) => String.fromCharCode(Number(code))).join(''),
  );
}

/** The forms directly within `form` that have one of the keywords. */
export function within(form: Form | undefined, ...keywords: string[]): Form[] {
  return (form?.items ?? []).filter(
    (item): item is Form => typeof item !== 'string' && keywords.includes(item.keyword),
  );
}

/** A declared name. References use `key`; results show `name`. */
export interface Name {
  key: string;
  name: string;
  /** For an array, the length of each dimension. */
  shape: number[];
}

/** The name that a form declares or refers to, in its first item; for a member of an array, the array's. */
export function nameIn(form: Form): Name {
  const [first] = form.items;
  if (typeof first === 'string') {
    const name = first.startsWith('&') ? first.slice(1) : first;
    return { key: name.toLowerCase(), name, shape: [] };
  }
  if (first?.keyword === 'name' || first?.keyword === 'member') return nameIn(first);
  if (first?.keyword === 'array') return { ...nameIn(first), shape: numbersIn(first) };
  if (first?.keyword !== 'rename')
    throw inputError('syntax', `This (${form.keyword} …) has no name.`, form.line);
  const own = nameIn(first);
  const original = typeof first.items[1] === 'object' ? first.items[1].items[0] : first.items[1];
  return typeof original === 'string' && original ? { ...own, name: original } : own;
}

function numbersIn({ keyword, items, line }: Form): number[] {
  const numbers = items.slice(1);
  if (numbers.length > 0 && numbers.every((item) => typeof item === 'string' && /^\+?\d{1,9}$/.test(item))) {
    return numbers.map(Number);
  }
  throw inputError('syntax', `The form is (${keyword} name number…).`, line);
}

export const widthOf = (shape: number[]): number => shape.reduce((product, length) => product * length, 1);

/**
 * The name of each member, in order. An array renamed `a[4:7]` has `a[4]` first. Synthesis tools put the highest bit
 * first, so one of 4 without a range is `a[3:0]`.
 */
export function memberNames({ name, shape }: Name): string[] {
  if (shape.length === 0) return [name];
  const [range, left, right] = /[[(<](-?\d{1,9}):(-?\d{1,9})[\])>]$/.exec(name) ?? [];
  if (range && Math.abs(Number(left) - Number(right)) + 1 === shape[0]) {
    const [stem, step] = [name.slice(0, -range.length), Math.sign(Number(right) - Number(left))];
    const rows = Array.from({ length: shape[0] }, (_, row) => `${stem}[${Number(left) + step * row}]`);
    return indexed(rows, shape.slice(1));
  }
  return indexed([name], shape);
}

function indexed(stems: string[], shape: number[]): string[] {
  return shape.reduce(
    (names, length) =>
      names.flatMap((name) => Array.from({ length }, (_, index) => `${name}[${length - 1 - index}]`)),
    stems,
  );
}

/** The members of an array that a reference means, as a range of `memberNames`: all, or those of `(member a 2)`. */
export function membersIn(reference: Form, { name, shape }: Name): { first: number; count: number } {
  const [member] = reference.items;
  const indexes = typeof member === 'object' && member.keyword === 'member' ? numbersIn(member) : [];
  if (indexes.some((index, dimension) => !(index < shape[dimension]))) {
    throw inputError('syntax', `${quote(name)} has no member ${indexes.join(' ')}.`, reference.line);
  }
  const count = widthOf(shape.slice(indexes.length));
  return { first: count * indexes.reduce((at, index, dimension) => at * shape[dimension] + index, 0), count };
}
