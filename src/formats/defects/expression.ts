/**
 * Expressions over names, with Verilog's precedence. From the tightest binding: `!` or `~`; `=`, `==` or `!=`;
 * `&`, `&&` or `*`; `^`; `|`, `||` or `+`. A name that holds one of those is quoted, or escaped as in Verilog.
 */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { Expression } from '../../faults/defects/defect-file.ts';
import { and, input, type Logic, not, or, xor } from '../../netlist/logic.ts';

const TOKEN = /"[^"]*"|\\\S+|[^\s!~=&*^|+()"]+|[!=]=|&&|\|\||\S/g;
const OPERATOR = /^[!~=&*^|+()]/;
const MAX_NESTING = 50;

export function parseExpression(text: string, line: number): Expression {
  const tokens = text.match(TOKEN) ?? [];
  const names = new Map<string, number>();
  let at = 0;
  const fail = (cause: string): Error =>
    inputError('bad-expression', `The expression ${quote(text)} ${cause}.`, line);
  const accept = (...options: string[]): boolean => options.includes(tokens[at]) && ++at > 0;

  function chain(operand: () => Logic, ...operators: string[]): Logic[] {
    const operands = [operand()];
    while (accept(...operators)) operands.push(operand());
    return operands;
  }

  function sum(depth: number): Logic {
    if (depth > MAX_NESTING) throw fail(`has more than ${MAX_NESTING} levels of parentheses`);
    const product = (): Logic => and(chain(() => comparison(depth), '&', '&&', '*'));
    return or(chain(() => xor(chain(product, '^')), '|', '||', '+'));
  }

  function comparison(depth: number): Logic {
    const left = factor(depth);
    const unequal = accept('!=');
    if (!unequal && !accept('=', '==')) return left;
    // Here a bare digit is a value, even where nets have numbers for names.
    const differs = accept('0') ? left : accept('1') ? not(left) : xor([left, factor(depth)]);
    return unequal ? differs : not(differs);
  }

  function factor(depth: number): Logic {
    let inverted = false;
    while (accept('!', '~')) inverted = !inverted;
    const logic = accept('(') ? group(depth) : name();
    return inverted ? not(logic) : logic;
  }

  function group(depth: number): Logic {
    const inner = sum(depth + 1);
    if (accept(')')) return inner;
    throw fail(
      at < tokens.length ? `lacks an operator before ${quote(tokens[at])}` : 'lacks a closing parenthesis',
    );
  }

  function name(): Logic {
    if (at === tokens.length) throw fail('ends too early');
    const token = tokens[at++];
    if (token === '"') throw fail('lacks a closing quote');
    if (OPERATOR.test(token)) throw fail(`has ${quote(token)} where a name should be`);
    const bare = token.startsWith('"') ? token.slice(1, -1) : token;
    if (!names.has(bare)) names.set(bare, names.size);
    return input(names.get(bare) as number);
  }

  const logic = sum(0);
  if (at === tokens.length) return { logic, names: [...names.keys()] };
  throw fail(
    OPERATOR.test(tokens[at])
      ? `has a stray ${quote(tokens[at])}`
      : `lacks an operator before ${quote(tokens[at])}`,
  );
}
