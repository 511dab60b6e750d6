/** STIL's timing expressions, which decide whether a strobe comes before or after a pulse. */
import type { Budget } from '../budget.ts';
import { having, type Statement, unquote } from './syntax.ts';

const PREFIXES: Record<string, number> = {
  a: 1e-18,
  f: 1e-15,
  p: 1e-12,
  n: 1e-9,
  u: 1e-6,
  m: 1e-3,
  k: 1e3,
  M: 1e6,
  G: 1e9,
};
const TOKEN = /((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?) ?(?:([afpnumkMG]?)(?:s|Hz)\b)?|"[^"]*"|\w+|[^\s']/g;
const MAX_DEPTH = 32;

/** The variables of `Spec` blocks, each with its only or its typical value. */
export function readVariables(specs: Statement[]): Map<string, string> {
  const variables = new Map<string, string>();
  for (const {
    words: [kind, outer],
    body,
  } of specs.flatMap(({ body }) => having(body, 'Category', 'Variable'))) {
    for (const { words, data, body: values } of body) {
      const value = data ?? having(values, 'Typ')[0]?.words[1];
      if (value) variables.set(unquote(kind === 'Variable' ? outer : words[0]), value);
    }
  }
  return variables;
}

/** The value in seconds of numbers, variables, `+ - * /` and brackets. NaN for anything else. */
export function timeOf(
  expression: string,
  variables: Map<string, string>,
  budget: Budget,
  line: number,
  depth = 0,
): number {
  budget.spend(64 * expression.length, line);
  const tokens = [...expression.matchAll(TOKEN)];
  let at = 0;
  const chain = (operators: string, operand: () => number): number => {
    let value = operand();
    while (at < tokens.length && operators.includes(tokens[at][0])) {
      const [[operator], right] = [tokens[at++], operand()];
      value =
        operator === '+'
          ? value + right
          : operator === '-'
            ? value - right
            : operator === '*'
              ? value * right
              : value / right;
    }
    return value;
  };
  const sum = (level: number): number => chain('+-', () => chain('*/', () => factor(level)));
  const factor = (level: number): number => {
    const [token = '', number, prefix] = tokens[at++] ?? [];
    if (level > MAX_DEPTH) return Number.NaN;
    if (number) return Number(number) * (prefix ? PREFIXES[prefix] : 1);
    if (token === '-') return -factor(level + 1);
    if (token === '(') {
      const value = sum(level + 1);
      return tokens[at++]?.[0] === ')' ? value : Number.NaN;
    }
    const variable = variables.get(unquote(token));
    return variable === undefined ? Number.NaN : timeOf(variable, variables, budget, line, level + 1);
  };
  const value = sum(depth);
  return at === tokens.length ? value : Number.NaN;
}
