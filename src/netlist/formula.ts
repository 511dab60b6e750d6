import { quote } from '../common/wording.ts';
import { unmodelled } from './library.ts';
import { and, constant, type Logic, not, or, xor } from './logic.ts';

const TOKEN = /[\w.$]+(?:\[\d+\])?|\S/g;
const MAX_NESTING = 50;

/**
 * A Boolean formula as Liberty spells it. From the tightest binding: `!a` or `a'`, then `^`, then `&`, `*`
 * or a blank, then `|` or `+`.
 */
export function parseFormula(text: string, resolve: (name: string) => Logic | undefined): Logic {
  const tokens = text.replace(/["\\]/g, '').match(TOKEN) ?? [];
  let at = 0;
  const fail = (cause: string): Error => unmodelled(`the function ${quote(text)} ${cause}`);
  const accept = (...options: string[]): boolean => options.includes(tokens[at]) && ++at > 0;

  function chain(operand: () => Logic, continues: () => boolean): Logic[] {
    const operands = [operand()];
    while (continues()) operands.push(operand());
    return operands;
  }

  function sum(depth: number): Logic {
    if (depth > MAX_NESTING) throw fail('is nested too deeply');
    const continuesProduct = (): boolean => accept('&', '*') || /^[\w$(!]/.test(tokens[at] ?? '');
    const parity = (): Logic =>
      xor(
        chain(
          () => factor(depth),
          () => accept('^'),
        ),
      );
    return or(
      chain(
        () => and(chain(parity, continuesProduct)),
        () => accept('|', '+'),
      ),
    );
  }

  function factor(depth: number): Logic {
    let inverted = false;
    while (accept('!')) inverted = !inverted;
    const logic = atom(depth);
    while (accept("'")) inverted = !inverted;
    return inverted ? not(logic) : logic;
  }

  function atom(depth: number): Logic {
    if (accept('0')) return constant(0);
    if (accept('1')) return constant(1);
    if (accept('(')) {
      const inner = sum(depth + 1);
      if (!accept(')')) throw fail('lacks a closing parenthesis');
      return inner;
    }
    if (at === tokens.length) throw fail('ends too early');
    const logic = resolve(tokens[at]);
    if (!logic) throw fail(`reads ${quote(tokens[at])}, which is neither an input nor a stored bit`);
    at++;
    return logic;
  }

  const logic = sum(0);
  if (at < tokens.length) throw fail(`has a stray ${quote(tokens[at])}`);
  return logic;
}
