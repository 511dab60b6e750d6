/** Every measure of testability, for each site. */
import { Crew } from '../../engine/threads/crew.ts';
import type { Design } from '../../model/design.ts';
import { driverOfLine, lineFault, literal } from '../../model/model.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { oddsOf, signalFrequencies } from './frequencies.ts';
import { PathProbabilities } from './paths.ts';
import { type Scoap, scoapOf } from './scoap.ts';

/** By site, unless said otherwise. Jobs store this, so its fields never change meaning. */
export interface Measures extends Scoap {
  /** The probability of 1, by the path method. */
  signal: Float64Array;
  /** The share of the patterns that give 1. */
  simulatedSignal: Float64Array;
  /** By fault code, the probability of detection by the path method. */
  detection: Float64Array;
  /** Indexes into `ACCURACIES`. */
  signalAccuracy: Uint8Array;
  detectionAccuracy: Uint8Array;
}

/** `effort` is the most assignments of repeated variables that are tried for one SSBDD. */
export function measureSites(
  { netlist, model }: Design,
  stimulus: Stimulus,
  effort: number,
  crew = new Crew(),
): Measures {
  const { siteLine } = model;
  const frequencies = signalFrequencies(model, stimulus, crew);
  const paths = new PathProbabilities(model, oddsOf(model, stimulus, frequencies), effort, () =>
    crew.checkpoint(),
  );
  const literals = siteLine.map((line) => literal(driverOfLine(model, line >> 1), line & 1));
  return {
    ...scoapOf(netlist),
    signal: Float64Array.from(literals, (each) => paths.signal[each]),
    simulatedSignal: Float64Array.from(literals, (each) => frequencies[each]),
    detection: new Float64Array(2 * siteLine.length).map((_, code) =>
      Math.min(1, paths.detection[lineFault(model, code)]),
    ),
    signalAccuracy: Uint8Array.from(siteLine, (line) => paths.signalAccuracy(line >> 1)),
    detectionAccuracy: Uint8Array.from(siteLine, (line) => paths.detectionAccuracy(line >> 1)),
  };
}
