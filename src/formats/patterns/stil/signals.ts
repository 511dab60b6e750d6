/** STIL's `Signals` and `SignalGroups`. */
import { quote } from '../../../common/wording.ts';
import type { Budget } from '../budget.ts';
import { having, type Statement, stilError, unquote } from './syntax.ts';

export interface Signal {
  name: string;
  /** Its place among the inputs and among the outputs, or -1. */
  input: number;
  output: number;
}

/** A signal, a group or an expression, with the way in which its data is written. */
export interface Target {
  signals: Signal[];
  /** `Base Hex LH;` */
  base?: { radix: 10 | 16; letters: string };
  /** `Alignment LSB;`: spare bits of numeric data are on the left. */
  alignsRight?: boolean;
  /** `ScanIn 12;` or `DataBitCount 12;`: the length of its data in a call. */
  length?: number;
}

const DIRECTIONS = new Map([
  ['In', [true, false]],
  ['Out', [false, true]],
  ['InOut', [true, true]],
  ['Pseudo', [true, true]],
  ['Supply', [false, false]],
]);
const RANGE = /\[ *(\d+) *\.\. *(\d+) *\]$/;
const TOKEN = /(?:"[^"]*"|\[[^\][]*\]|[^\s"+()[-]){1,4096}|\S/g;
/** What one name costs, against one value. */
const NAME_COST = 256;

export class Signals {
  readonly inputs: string[] = [];
  readonly outputs: string[] = [];
  readonly all: Signal[] = [];
  private readonly targets = new Map<string, Target>();
  private readonly expressions = new Map<string, Target>();
  private readonly budget: Budget;

  constructor(declarations: Statement[], groups: Statement[], budget: Budget) {
    this.budget = budget;
    for (const { words, body, line } of declarations) {
      const [drives, senses] = DIRECTIONS.get(words[1]) ?? [];
      if (drives === undefined || words.length > 2) {
        throw stilError(
          `Signal ${quote(unquote(words[0]))} must be In, Out, InOut, Supply or Pseudo, followed by ";".`,
          line,
        );
      }
      for (const name of spreadRange(words[0], budget, line)) {
        if (this.targets.has(name))
          throw stilError(`Signal ${quote(name)} is declared twice. Remove one.`, line);
        const input = drives ? this.inputs.push(name) - 1 : -1;
        const signal = { name, input, output: senses ? this.outputs.push(name) - 1 : -1 };
        this.all.push(signal);
        this.targets.set(name, { signals: [signal], ...attributesOf(body) });
      }
    }
    for (const { words, data, body, line } of groups) {
      if (!data) throw stilError(`Group ${quote(unquote(words[0]))} needs "=" and its signals.`, line);
      this.targets.set(unquote(words[0]), { signals: this.evaluate(data, line), ...attributesOf(body) });
    }
  }

  /** What a name or a quoted expression stands for. The same text gives the same object. */
  target(word: string, line: number): Target {
    const known = this.expressions.get(word) ?? this.targets.get(unquote(word));
    const target = known ?? { signals: this.evaluate(word, line) };
    this.expressions.set(word, target);
    return target;
  }

  /** `+` joins, `-` removes, and brackets group. */
  private evaluate(expression: string, line: number): Signal[] {
    const text = expression[0] === "'" ? expression.slice(1, -1) : expression;
    const open = [{ signals: new Set<Signal>(), removes: false }];
    const combine = (signals: Iterable<Signal>): void => {
      const { signals: into, removes } = open[open.length - 1];
      for (const signal of signals) {
        this.budget.spend(4, line);
        if (removes) into.delete(signal);
        else into.add(signal);
      }
    };
    for (const [token] of text.matchAll(TOKEN)) {
      if (token === '+' || token === '-') open[open.length - 1].removes = token === '-';
      else if (token === '(') open.push({ signals: new Set(), removes: false });
      else if (token === ')' && open.length > 1) combine(open.pop()?.signals ?? []);
      else for (const name of spreadRange(token, this.budget, line)) combine(this.named(name, line));
    }
    if (open.length > 1) throw stilError(`A ")" is missing in ${quote(text)}.`, line);
    return [...open[0].signals];
  }

  private named(name: string, line: number): Signal[] {
    const target = this.targets.get(name);
    if (!target) throw stilError(`${quote(name)} is no signal or group. Declare it before this line.`, line);
    return target.signals;
  }
}

/** `a[2..0]` as three names. */
export function spreadRange(word: string, budget: Budget, line: number): string[] {
  const range = word.endsWith(']') ? RANGE.exec(word) : null;
  if (!range) return [unquote(word)];
  const [name, from, to] = [unquote(word.slice(0, range.index)), Number(range[1]), Number(range[2])];
  const length = Math.abs(to - from) + 1;
  budget.spend(length * (NAME_COST + name.length), line);
  return Array.from({ length }, (_, step) => `${name}[${from < to ? from + step : from - step}]`);
}

function attributesOf(body: Statement[]): Omit<Target, 'signals'> {
  const [base] = having(body, 'Base');
  if (base && (!['Hex', 'Dec'].includes(base.words[1]) || !base.words[2])) {
    throw stilError('Write a base as "Base Hex 01;" or "Base Dec LH;".', base.line);
  }
  const length = having(body, 'ScanIn', 'ScanOut', 'DataBitCount').find(({ words }) =>
    /^\d+$/.test(words[1] ?? ''),
  );
  return {
    base: base && { radix: base.words[1] === 'Hex' ? 16 : 10, letters: base.words[2] },
    alignsRight: having(body, 'Alignment')[0]?.words[1] === 'LSB',
    length: length && Number(length.words[1]),
  };
}
