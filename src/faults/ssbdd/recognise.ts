import { input, type Logic } from '../../netlist/logic.ts';
import { TERMINAL_0, TERMINAL_1 } from './graphs.ts';

/** Consecutive nodes that act as one, with a single entry and an exit for each value. */
interface Part {
  entry: number;
  zero: number;
  one: number;
  formula: Logic;
}

/**
 * The formula of a graph whose root is node 0, with node `m`'s literal as input `m`; undefined unless the graph is
 * superpositional, that is, an SSBDD. Such a graph grows from one node by replacing nodes with the two-node graphs
 * of AND and OR; this undoes the replacements, in linear time. The formula may be as deep as the graph is long.
 */
export function recogniseSsbdd(zero: readonly number[], one: readonly number[]): Logic | undefined {
  const entering = new Int32Array(zero.length);
  for (const edges of [zero, one]) for (const target of edges) if (target >= 0) entering[target]++;
  const order = tracingOrder(zero, one, entering.slice());
  if (!order) return undefined;

  const parts: Part[] = [];
  for (const node of order) {
    let part: Part = { entry: node, zero: zero[node], one: one[node], formula: input(node) };
    while (parts.length > 0 && entering[part.entry] === 1) {
      const before = parts[parts.length - 1];
      const isAnd = before.one === part.entry && before.zero === part.zero;
      if (!isAnd && !(before.zero === part.entry && before.one === part.one)) break;
      const sharedExit = isAnd ? part.zero : part.one;
      if (sharedExit >= 0) entering[sharedExit]--;
      part = {
        ...part,
        entry: before.entry,
        formula: extended(before.formula, isAnd ? 'and' : 'or', part.formula),
      };
      parts.pop();
    }
    parts.push(part);
  }
  const [whole] = parts;
  return parts.length === 1 && whole.zero === TERMINAL_0 && whole.one === TERMINAL_1
    ? whole.formula
    : undefined;
}

function extended(formula: Logic, op: 'and' | 'or', operand: Logic): Logic {
  if (formula.op !== op) return { op, of: [formula, operand] };
  formula.of.push(operand);
  return formula;
}

/** The one path from the root through every node, if the graph has it and no loop. */
function tracingOrder(
  zero: readonly number[],
  one: readonly number[],
  entering: Int32Array,
): number[] | undefined {
  const order: number[] = [];
  for (let ready = entering[0] === 0 ? [0] : []; ready.length === 1; ) {
    const [node] = ready;
    order.push(node);
    ready = [zero[node], one[node]].filter((target) => target >= 0 && --entering[target] === 0);
  }
  return order.length === zero.length ? order : undefined;
}
