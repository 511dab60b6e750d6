import { MAX_FANIN } from '../../model/model.ts';
import { mix } from '../../patterns/random.ts';
import { type Circuit, FREE, having, SHAPE } from './circuit.ts';

/** The cost of a literal that is never known to be true. It is exact, so proofs may rest on it. */
export const NEVER = Number.POSITIVE_INFINITY;

/** Sums double at each reconvergence, and must not overflow into `NEVER`. */
const DEAREST = 1e300;
/** An unusual value, such as an active reset, spoils a pattern for most other faults. */
const UNUSUAL = 1000;

const capped = (cost: number): number => (cost > DEAREST && cost !== NEVER ? DEAREST : cost);

/**
 * Writes each literal's controllability: about how many more columns must be set to make it true, given the
 * literals that `isTrue` already. `salt` varies the price of a column a little, so that patterns take different ways.
 */
export function measureCosts(circuit: Circuit, isTrue: Uint8Array, salt: number, costs: Float64Array): void {
  const { shape, inputs, fixed, usual, columnOf } = circuit;
  for (let node = 0; node < shape.length; node++) {
    const first = MAX_FANIN * node;
    let one = NEVER;
    let zero = NEVER;
    if (isTrue[2 * node]) one = 0;
    else if (isTrue[2 * node + 1]) zero = 0;
    else if (shape[node] === SHAPE.xor) {
      const a = inputs[first];
      const b = inputs[first + 1];
      one = Math.min(costs[a] + costs[b ^ 1], costs[a ^ 1] + costs[b]);
      zero = Math.min(costs[a] + costs[b], costs[a ^ 1] + costs[b ^ 1]);
    } else if (shape[node] !== SHAPE.leaf) {
      one = 0;
      for (let at = first; at < first + shape[node]; at++) {
        one += costs[inputs[at]];
        if (costs[inputs[at] ^ 1] < zero) zero = costs[inputs[at] ^ 1];
      }
    } else if (fixed[node] === FREE) {
      const noise = mix(salt + node);
      one = 1 + (noise & 255) / 512;
      zero = 1 + (noise >>> 24) / 512;
      if (usual[columnOf[node]] === 0) one = UNUSUAL;
      if (usual[columnOf[node]] === 1) zero = UNUSUAL;
    }
    costs[having(node, 1)] = capped(one);
    costs[having(node, 0)] = capped(zero);
  }
}

/** The cheaper of a node's two literals. */
export function cheaper(costs: Float64Array, node: number): number {
  return costs[2 * node] < costs[2 * node + 1] ? 2 * node : 2 * node + 1;
}
