import { inputError, limitError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { lineAt } from '../../text.ts';

/** The words of a dump, one at a time. */
export class Words {
  private readonly text: string;
  private readonly pattern = /\S+/g;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** The line of the last word. It counts from the start, so keep it for errors. */
  get line(): number {
    return lineAt(this.text, this.at);
  }

  next(): string | undefined {
    const match = this.at < this.text.length ? this.pattern.exec(this.text) : null;
    this.at = match ? match.index : this.text.length;
    return match?.[0];
  }

  /** The words up to `$end`. */
  section(): string[] {
    const words: string[] = [];
    for (let word = this.next(); word !== '$end'; word = this.next()) {
      if (word === undefined) throw this.error('The last section lacks its $end. Is the file complete?');
      words.push(word);
    }
    return words;
  }

  error(detail: string): Error {
    return inputError('syntax', detail, this.line);
  }
}

export interface Variable {
  code: string;
  name: string;
  width: number;
  /** The indexes of its first and last bit; absent for a scalar. */
  range?: [number, number];
}

export interface Scope {
  /** Names joined by dots. */
  path: string;
  /** False for a task, a function or a block. */
  isInstance: boolean;
  variables: Variable[];
  children: Map<string, Scope>;
}

const MAX_DEPTH = 256;
const NOT_LOGIC = new Set([
  'real',
  'realtime',
  'shortreal',
  'real_parameter',
  'parameter',
  'event',
  'string',
]);

/** Reads up to `$enddefinitions`. The first scope is the root, which has no name; `codes` are all that are declared. */
export function readHeader(words: Words): { scopes: Scope[]; codes: Set<string> } {
  const scopes: Scope[] = [{ path: '', isInstance: true, variables: [], children: new Map() }];
  const open = [scopes[0]];
  const codes = new Set<string>();
  for (let keyword = words.next(); keyword !== '$enddefinitions'; keyword = words.next()) {
    if (keyword === undefined) throw words.error('The dump has no $enddefinitions. Is the file complete?');
    if (keyword[0] !== '$') throw words.error(`Expected a keyword such as $var, not ${quote(keyword)}.`);
    const section = words.section();
    const parent = open[open.length - 1];
    if (keyword === '$scope') {
      if (open.length > MAX_DEPTH)
        throw limitError('too-deep', `Scopes are nested more than ${MAX_DEPTH} deep.`, words.line);
      const [kind, name = kind] = section;
      const path = parent.path ? `${parent.path}.${name}` : name;
      const isInstance = !['task', 'function', 'begin', 'fork'].includes(kind);
      const scope = parent.children.get(name) ?? {
        path: path ?? '',
        isInstance,
        variables: [],
        children: new Map(),
      };
      if (!parent.children.has(name)) scopes.push(scope);
      parent.children.set(name, scope);
      open.push(scope);
    } else if (keyword === '$upscope' && open.length > 1) open.pop();
    else if (keyword === '$var') {
      codes.add(section[2]);
      if (!NOT_LOGIC.has(section[0])) parent.variables.push(variableOf(section, words));
    }
  }
  words.section();
  return { scopes, codes };
}

/** `wire 4 ! a [3:0]`, or in an extended dump `port [3:0] <0 a`. */
function variableOf([, size = '', code, reference, ...rest]: string[], words: Words): Variable {
  const RANGE = /\[(-?\d{1,9})(?::(-?\d{1,9}))?\]$/;
  const attached = reference?.[0] !== '\\' && rest.length === 0 ? RANGE.exec(reference ?? '') : null;
  const bounds = attached ?? RANGE.exec(rest.join('')) ?? RANGE.exec(size);
  const range = bounds && ([Number(bounds[1]), Number(bounds[2] ?? bounds[1])] as [number, number]);
  const span = range ? Math.abs(range[0] - range[1]) + 1 : 0;
  const width = size[0] === '[' ? span : Number(size);
  if (!reference || !Number.isInteger(width) || width < 1)
    throw words.error('A $var needs a type, a width, a code and a name.');
  const name = reference.slice(reference[0] === '\\' ? 1 : 0, attached?.index);
  return {
    code,
    name,
    width,
    range: range && span === width ? range : width > 1 ? [width - 1, 0] : undefined,
  };
}
