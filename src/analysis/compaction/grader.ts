import { IntList } from '../../common/arrays.ts';
import type { Span } from '../../engine/block.ts';
import type { Outcome } from '../../engine/outcome.ts';
import { type SimulateOptions, simulate } from '../../engine/simulate.ts';
import { openTable } from '../../engine/table/reader.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { type FaultSet, pickFaults } from '../../faults/fault-set.ts';
import type { Model } from '../../model/model.ts';
import { programFor } from '../../model/program.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** The rows of a fault table that are not empty: row `k`, of `faults[k]`, is `words` words from `rows[k * words]`. */
export interface Rows {
  faults: Int32Array;
  words: number;
  rows: Int32Array;
}

/** The engine, for analyses that run it again and again. It grades one fault of each class that always fails alike. */
export class Grader {
  readonly model: Model;
  /** One fault of each class. */
  readonly faults: FaultSet;
  /** For each of the faults given, the index of its class. */
  readonly classOf: Int32Array;
  /** For each class, its number of faults. */
  readonly sizes: Int32Array;
  private readonly crew: Crew;
  private readonly memoryBytes?: number;

  constructor(model: Model, faults: FaultSet, crew: Crew, memoryBytes?: number) {
    const { faultRows, rowCount } = programFor(model, faults);
    const classOfRow = new Int32Array(rowCount).fill(-1);
    const firsts = new IntList();
    this.classOf = faults.codes.map((_, fault) => {
      if (faultRows.start[fault + 1] - faultRows.start[fault] !== 1) return firsts.add(fault);
      const row = faultRows.items[faultRows.start[fault]];
      if (classOfRow[row] < 0) classOfRow[row] = firsts.add(fault);
      return classOfRow[row];
    });
    this.sizes = new Int32Array(firsts.length);
    for (const index of this.classOf) this.sizes[index]++;
    this.model = model;
    this.faults = pickFaults(faults, firsts.view());
    // A single run is no measure of the whole job's progress.
    this.crew = crew.stage(0, 0);
    this.memoryBytes = memoryBytes;
  }

  run(stimulus: Stimulus, options: SimulateOptions): Outcome {
    this.crew.checkpoint();
    const { model, faults, memoryBytes, crew } = this;
    return simulate(model, { ...stimulus, expected: undefined }, faults, { ...options, memoryBytes }, crew);
  }

  /** The table of the faults for which `skip` has a 0. Bit 0 of a row is the first pattern of `range`. */
  table(
    stimulus: Stimulus,
    skip: Uint8Array,
    range: Span = { first: 0, count: stimulus.source.count },
  ): Rows {
    const outcome = this.run(stimulus, { table: {}, skip, range });
    const { firstPattern } = outcome;
    const detected = new IntList();
    for (let fault = 0; fault < firstPattern.length; fault++)
      if (firstPattern[fault] >= 0) detected.add(fault);
    const faults = detected.view();
    const words = wordsFor(range.count);
    const rows = new Int32Array(faults.length * words);
    for (const block of outcome.table ? openTable(outcome.table).blocks() : []) {
      for (let row = 0; row < faults.length; row++) {
        const part = block.row(faults[row]);
        if (part) rows.set(part, row * words + (block.first - range.first) / 32);
      }
    }
    return { faults, words, rows };
  }
}
