import type { BitMatrix } from '../../patterns/bit-matrix.ts';
import { columnKey } from '../../patterns/random.ts';
import { storedSource } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Grader } from '../compaction/grader.ts';
import { type Circuit, type Constraints, circuitOf } from './circuit.ts';

/** What the stages of one generation share. Its targets are the grader's faults. */
export class Workbench {
  readonly circuit: Circuit;
  readonly grader: Grader;
  private readonly ignored: number[];
  private readonly seed: number;
  private seedsTaken = 0;

  constructor(grader: Grader, constraints: Constraints, seed: number) {
    this.circuit = circuitOf(grader.model, grader.faults, constraints);
    this.grader = grader;
    this.ignored = constraints.ignored;
    this.seed = seed;
  }

  /** Only the leading thread draws these, so their order is fixed. */
  nextSeed(): number {
    return columnKey(this.seed, this.seedsTaken++);
  }

  stimulusOf(patterns: BitMatrix): Stimulus {
    return { source: storedSource(patterns), ignored: this.ignored, warnings: [] };
  }

  firstPatterns(patterns: BitMatrix, skip: Uint8Array): Int32Array {
    return this.grader.run(this.stimulusOf(patterns), { dropAfter: 1, skip }).firstPattern;
  }
}
