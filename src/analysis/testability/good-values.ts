import type { Probe } from '../../engine/probe.ts';
import { nodeOf } from '../../model/model.ts';
import type { Logic } from '../../netlist/logic.ts';

/** Gives the literal of each input of a condition. */
type LiteralOf = (input: number) => number;

/** The fault-free values of a probe's block, read in place, a word of 32 patterns at a time. */
export class GoodValues {
  /** The words that hold patterns. */
  readonly words: number;
  private readonly memory: Uint32Array;
  private readonly now: number;
  private readonly before: number;
  private readonly used: number;
  private readonly stride: number;
  /** The distance from "is 1" to "is 0"; 0 in a block with no X, which keeps only the first. */
  private readonly zeros: number;

  /** It is valid until the probe loads another block. */
  constructor({ block, words }: Probe) {
    this.words = words;
    this.memory = block.words;
    this.now = block.valueAt(0);
    this.before = block.valueAt(0, block.bay.previous);
    this.used = block.bay.used / 4;
    this.stride = block.valueAt(1) - this.now;
    this.zeros = block.unknown ? block.width : 0;
  }

  /** The patterns that exist and can detect a fault. The other methods leave the rest arbitrary. */
  counted(word: number): number {
    return this.memory[this.used + word] | 0;
  }

  isTrue(literal: number, word: number): number {
    return this.read(this.now, literal, word);
  }

  /** The same in the frame before, for a probe made with `transition`. */
  wasTrue(literal: number, word: number): number {
    return this.read(this.before, literal, word);
  }

  isKnown(literal: number, word: number): number {
    return this.isTrue(literal, word) | this.isTrue(literal ^ 1, word);
  }

  /** Where a condition is known to have `value`. */
  holds(logic: Logic, literalOf: LiteralOf, word: number, value = 1): number {
    if (logic.op === 'constant') return logic.value === value ? -1 : 0;
    if (logic.op === 'not') return this.holds(logic.of, literalOf, word, value ^ 1);
    if (!('of' in logic)) return this.isTrue(literalOf(logic.index) ^ value ^ 1, word);
    if (logic.op === 'xor') return this.parityHolds(logic.of, literalOf, word, value);
    const needsAll = (logic.op === 'and') === (value === 1);
    let holds = needsAll ? -1 : 0;
    for (const operand of logic.of) {
      const each = this.holds(operand, literalOf, word, value);
      holds = needsAll ? holds & each : holds | each;
    }
    return holds;
  }

  private parityHolds(operands: Logic[], literalOf: LiteralOf, word: number, value: number): number {
    let known = -1;
    let odd = 0;
    for (const operand of operands) {
      const one = this.holds(operand, literalOf, word);
      known &= one | this.holds(operand, literalOf, word, 0);
      odd ^= one;
    }
    return known & (value ? odd : ~odd);
  }

  private read(frame: number, literal: number, word: number): number {
    const at = frame + nodeOf(literal) * this.stride + word;
    return this.zeros ? this.memory[at + (literal & 1) * this.zeros] | 0 : this.memory[at] ^ -(literal & 1);
  }
}
