import type { StimulusRequest } from '../kinds/stimulus.ts';
import type { UploadKindName } from '../uploads/index.ts';

/** Something that a job, an upload or a query reads. A job's `artifacts` are all of them, unless listed. */
export type Reference =
  { kind: UploadKindName; id: string } | { kind: 'job'; id: string; artifacts?: string[] };

/** The netlist of a request, and its patterns if they are an upload. */
export function stimulusNeeds({ netlist, patterns }: StimulusRequest): Reference[] {
  const needs: Reference[] = [{ kind: 'netlist', id: netlist }];
  return typeof patterns === 'string' ? [...needs, { kind: 'patterns', id: patterns }] : needs;
}
