/**
 * Multiple-input signature registers. One starts at zero, and with each clock its input `j` is XORed into cell
 * `j mod width`. A state is held as 32-bit *limbs*, the first cell in bit 0 of the first.
 */

import { popcount } from '../../common/arrays.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import {
  bit,
  clockMatrix,
  jump,
  jumpsOf,
  type Matrix,
  type Register,
  tapsOf,
} from '../../patterns/register.ts';

/** Analysers of one design, side by side. */
export interface Compactor {
  register: Register;
  /** For each analyser, the observation points at its inputs, in order. */
  groups: number[][];
}

export function limbsOf(state: bigint, width: number): Uint32Array {
  const digits = state.toString(16);
  return Uint32Array.from({ length: wordsFor(width) }, (_, limb) =>
    Number.parseInt(digits.slice(-8 * limb - 8, -8 * limb || undefined) || '0', 16),
  );
}

/** A state as `0x…`, the first cell lowest. */
export function hexOf(limbs: Uint32Array, width: number): string {
  const digits = Array.from(limbs, (limb) => limb.toString(16).padStart(8, '0')).reverse();
  return `0x${digits.join('').slice(-Math.ceil(width / 4))}`;
}

/** For each observation point, its analyser (or -1) and the cell that it enters. */
export function wiringOf({ register, groups }: Compactor, points: number) {
  const analyserOf = new Int32Array(points).fill(-1);
  const cellOf = new Int32Array(points);
  for (const [analyser, group] of groups.entries()) {
    for (const [input, point] of group.entries()) {
      analyserOf[point] = analyser;
      cellOf[point] = input % register.width;
    }
  }
  return { analyserOf, cellOf };
}

export class Misr {
  readonly width: number;
  readonly limbs: number;
  private readonly external: boolean;
  private readonly taps: Uint32Array;
  private readonly jumps: Matrix[];

  /** `patterns` is the length of the test. */
  constructor(register: Register, patterns: number) {
    this.width = register.width;
    this.limbs = wordsFor(register.width);
    this.external = register.form === 'external';
    this.taps = limbsOf(tapsOf(register), register.width);
    this.jumps = jumpsOf(clockMatrix(register), patterns);
  }

  /** Clocks the state at `from` with no input, and leaves it at `to`. */
  clock(states: Uint32Array, from: number, to = from): void {
    const { limbs, taps, width } = this;
    const last = (states[from + limbs - 1] >>> (width - 1)) & 1;
    let tapped = 0;
    let carry = 0;
    for (let limb = 0; limb < limbs; limb++) {
      const old = states[from + limb];
      tapped ^= old & taps[limb];
      states[to + limb] = (old << 1) ^ carry ^ (this.external ? 0 : taps[limb] & -last);
      carry = old >>> 31;
    }
    if (this.external) states[to] |= popcount(tapped) & 1;
    states[to + limbs - 1] &= -1 >>> -width;
  }

  /**
   * The register is linear, so a wrong bit changes the signature by an amount that depends only on where and when
   * it enters. Writes that for `count` patterns, which `later` more follow, at `(pattern * width + cell) * limbs`.
   */
  weigh(weights: Uint32Array, count: number, later: number): void {
    const { width, limbs } = this;
    const row = width * limbs;
    for (let cell = 0; cell < width; cell++)
      weights.set(limbsOf(jump(this.jumps, bit(cell), later), width), (count - 1) * row + cell * limbs);
    for (let at = (count - 1) * row - limbs; at >= 0; at -= limbs) this.clock(weights, at + row, at);
  }
}
