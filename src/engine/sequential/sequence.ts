import type { Design } from '../../model/design.ts';
import { makesUnknown } from '../../model/model.ts';
import { sequentialCircuit } from '../../model/sequential/circuit.ts';
import { refuseUntimed } from '../../model/sequential/refusals.ts';
import { X } from '../../netlist/logic.ts';
import { columnHolds } from '../../patterns/bit-matrix.ts';
import { holdsUnknown, type PatternSource } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { recordsOf } from './records.ts';
import type { Sequence, SequenceOptions } from './windows.ts';

/** Prepares a stimulus with a column for each input. Throws if the design cannot be simulated cycle by cycle. */
export function sequenceOf(design: Design, stimulus: Stimulus, options: SequenceOptions): Sequence {
  const { source } = stimulus;
  const { initialState = 'X', segmentLength = Math.max(1, source.count), range } = options;
  const circuit = sequentialCircuit(design);
  refuseUntimed(circuit, () => steadyInputs(source));
  const { model } = circuit;
  const startsUnknown = initialState === 'X' && model.sources.length > model.inputCount;
  const counted = range?.first ?? 0;
  return {
    records: recordsOf(model),
    stimulus,
    startsUnknown,
    unknown: startsUnknown || makesUnknown(model) || holdsUnknown(source),
    segmentLength,
    start: counted - (counted % segmentLength),
    counted,
    end: counted + (range?.count ?? source.count),
  };
}

function steadyInputs(source: PatternSource): Map<number, 0 | 1> {
  const steady = new Map<number, 0 | 1>();
  if (source.kind !== 'stored') {
    for (const { column, value } of source.held ?? []) if (value !== X) steady.set(column, value);
    return steady;
  }
  for (let column = 0; column < source.columns; column++) {
    const [value, ...others] = ([0, 1, X] as const).filter((each) => columnHolds(source.bits, column, each));
    if (value < X && others.length === 0) steady.set(column, value as 0 | 1);
  }
  return steady;
}
