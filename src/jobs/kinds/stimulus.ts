/** The patterns of a request, for every kind that takes some. */
import type { Design } from '../../model/design.ts';
import { type BindOptions, bindPatterns } from '../../patterns/bind.ts';
import type { GeneratedPatterns } from '../../patterns/generated.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Inputs } from '../thread/inputs.ts';

/** `netlist`, `patterns` and the schemas' `STIMULUS_FIELDS`. */
export interface StimulusRequest extends Omit<BindOptions, 'hold'> {
  netlist: string;
  patterns?: string | object;
  hold?: Record<string, 0 | 1 | '0' | '1' | 'X'>;
}

/** A request's patterns, bound to its netlist. */
export function stimulusOf(request: StimulusRequest, inputs: Inputs): Stimulus {
  const { netlist, patterns = {} } = request;
  const design = inputs.upload('netlist', netlist);
  if (typeof patterns !== 'string') return bindAsRequested(design, patterns as GeneratedPatterns, request);
  return inputs.about(patterns, () => bindAsRequested(design, inputs.upload('patterns', patterns), request));
}

export function bindAsRequested(
  { netlist }: Design,
  patterns: PatternFile | GeneratedPatterns,
  { mode, ignoreOutputs, launchOnCapture, hold = {} }: StimulusRequest,
): Stimulus {
  const held = Object.entries(hold).map(([name, value]) => [name, String(value)]);
  return bindPatterns(netlist, patterns, {
    mode,
    ignoreOutputs,
    launchOnCapture,
    hold: Object.fromEntries(held),
  });
}
