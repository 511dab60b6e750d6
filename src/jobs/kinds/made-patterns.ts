/** What the kinds that make a pattern set have in common. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Grading } from '../../analysis/grading/grade.ts';
import { goodResponses } from '../../engine/responses.ts';
import { writePatterns } from '../../formats/patterns/write.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { ChosenFaults } from './fault-choice.ts';
import { gradeArtifacts } from './grades.ts';
import type { JobContext, Product } from './kind.ts';

/** About what so many patterns take as a file. */
export function patternBytes({ model }: Design, patterns: number): number {
  return patterns * (model.sources.length + model.sinks.length + 2);
}

/** The grades of the new set, and the set itself with the good circuit's responses. */
export function productWithPatterns(
  design: Design,
  { faults, warnings }: ChosenFaults,
  { result, status, outcome, stimulus }: Grading & { stimulus: Stimulus },
  { inputs, scratchFile }: JobContext,
): Product {
  const chunks = writePatterns('rows', design.netlist, stimulus, goodResponses(design, stimulus));
  const patterns = scratchFile('patterns');
  const file = openSync(patterns, 'w');
  try {
    for (const chunk of chunks) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
  const timing = { ...result.timing, compileMs: result.timing.compileMs + inputs.readMs };
  return {
    result: { ...result, warnings: [...result.warnings, ...warnings], timing },
    artifacts: { ...gradeArtifacts(design.netlist, faults, status, outcome), patterns },
  };
}
