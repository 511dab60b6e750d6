/** Functions of a cell's inputs. Bit `v` of a table is its value under the vector whose pin `k` is bit `k` of `v`. */
import type { Logic } from '../../netlist/logic.ts';

/** A table has 2^width bits, and up to 3^width cofactors. */
export const MAX_WIDTH = 12;

const ones = (bits: number): bigint => (1n << BigInt(bits)) - 1n;

/** Tables over one number of pins. */
export class TruthTables {
  /** True under every vector. */
  readonly all: bigint;
  /** For each pin, where it is 1. */
  readonly pins: bigint[];
  private readonly primes: Map<bigint, string[]>[];

  constructor(width: number) {
    this.all = ones(2 ** width);
    this.pins = Array.from(
      { length: width },
      (_, pin) => (this.all / ones(2 << pin)) * (ones(1 << pin) << BigInt(1 << pin)),
    );
    this.primes = Array.from({ length: width + 1 }, () => new Map());
  }

  /** The table of an expression with no X and no state, given those of its inputs. */
  of(logic: Logic, inputs = this.pins): bigint {
    if (logic.op === 'constant') return logic.value === 1 ? this.all : 0n;
    if (logic.op === 'not') return this.all ^ this.of(logic.of, inputs);
    if (!('of' in logic)) return inputs[logic.index];
    const operands = logic.of.map((operand) => this.of(operand, inputs));
    if (logic.op === 'and') return operands.reduce((a, b) => a & b, this.all);
    return operands.reduce((a, b) => (logic.op === 'or' ? a | b : a ^ b), 0n);
  }

  /** The table of a vector such as `01-` over `inputs`. */
  ofVector(vector: string, inputs: bigint[]): bigint {
    return inputs.reduce(
      (table, pin, at) => (vector[at] === '-' ? table : table & (vector[at] === '1' ? pin : ~pin)),
      this.all,
    );
  }

  /**
   * Every prime implicant, as a vector. Their sum is known to be true exactly when the known pins decide it,
   * however the table was written. With f0 and f1 the cofactors by a pin x:
   * primes(f) = primes(f0·f1) ∪ x̄·(primes(f0) − primes(f0·f1)) ∪ x·(primes(f1) − primes(f0·f1)).
   */
  primeImplicants(table: bigint, width = this.pins.length): string[] {
    if (table === 0n) return [];
    if (width === 0) return [''];
    let primes = this.primes[width].get(table);
    if (primes) return primes;
    const half = 1 << (width - 1);
    const cofactors = [table & ones(half), table >> BigInt(half)];
    const common = new Set(this.primeImplicants(cofactors[0] & cofactors[1], width - 1));
    const own = cofactors.flatMap((cofactor, value) =>
      this.primeImplicants(cofactor, width - 1).flatMap((prime) => (common.has(prime) ? [] : prime + value)),
    );
    primes = [...common].map((prime) => `${prime}-`).concat(own);
    this.primes[width].set(table, primes);
    return primes;
  }
}
