import type { GradeResult } from '../../analysis/grading/summary.ts';
import { FaultlineError } from '../../common/errors.ts';
import type { Outcome } from '../../engine/outcome.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { readPatterns } from '../../formats/patterns/index.ts';
import { InputFile } from '../../formats/text.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { decodeBundle } from '../../store/bundle.ts';
import { type Grades, readGrades } from '../kinds/grades.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import { bindAsRequested, stimulusOf } from '../kinds/stimulus.ts';
import type { Inputs } from './inputs.ts';
import type { JobSource } from './sources.ts';

/** A job that has succeeded, as a query or a later job reads it. Each part is loaded when first asked for. */
export class FinishedJob {
  readonly id: string;
  readonly request: JobRequest;
  /** That of any kind that leaves `grades` has at least these fields. */
  readonly result: GradeResult;
  private readonly artifacts: JobSource['artifacts'];
  private readonly inputs: Inputs;
  private readonly bundles = new Map<string, unknown>();
  private readonly loaded: {
    design?: Design;
    stimulus?: Stimulus;
    grades?: Grades;
    outcome?: FinishedJob['outcome'];
  } = {};

  constructor(id: string, { request, result, artifacts }: JobSource, inputs: Inputs) {
    this.id = id;
    this.request = request as JobRequest;
    this.result = result as GradeResult;
    this.artifacts = artifacts;
    this.inputs = inputs;
  }

  get design(): Design {
    this.loaded.design ??= this.inputs.upload('netlist', this.request.netlist);
    return this.loaded.design;
  }

  /** The patterns that the job made, or else those that it was given. */
  get stimulus(): Stimulus {
    this.loaded.stimulus ??= this.artifacts.patterns
      ? this.madePatterns()
      : stimulusOf(this.request, this.inputs);
    return this.loaded.stimulus;
  }

  get faults(): FaultSet {
    return this.grades().faults;
  }

  get status(): Uint8Array {
    return this.grades().status;
  }

  get outcome(): Pick<Outcome, 'firstPattern' | 'detections' | 'table'> {
    const { firstPattern, detections } = this.grades();
    const table = this.artifacts.table && (this.inputs.locate(this.artifacts.table) as string);
    this.loaded.outcome ??= { firstPattern, detections, table };
    return this.loaded.outcome;
  }

  /** The path of its full-response dictionary, if it kept one. */
  get responses(): string | undefined {
    return this.artifacts.responses && (this.inputs.locate(this.artifacts.responses) as string);
  }

  /** The content of any artifact. */
  artifact(name: string): Uint8Array {
    if (Object.hasOwn(this.artifacts, name)) return this.inputs.read(this.artifacts[name]);
    const detail = `Job ${this.id}, of the kind "${this.request.kind}", keeps no ${name}. Use a job that does.`;
    throw new FaultlineError({ kind: 'conflict', code: 'not-kept', detail });
  }

  /** An artifact that is a bundle, decoded once. */
  kept<Value>(name: string): Value {
    if (!this.bundles.has(name)) this.bundles.set(name, decodeBundle(this.artifact(name)));
    return this.bundles.get(name) as Value;
  }

  private grades(): Grades {
    this.loaded.grades ??= readGrades(this.design.netlist, this.artifact('grades'));
    return this.loaded.grades;
  }

  /** The file has every column and frame, so nothing is left to hold or launch. */
  private madePatterns(): Stimulus {
    const { netlist, mode, ignoreOutputs } = this.request;
    const { patterns } = readPatterns(new InputFile(this.artifact('patterns')));
    return bindAsRequested(this.design, patterns, { netlist, mode, ignoreOutputs });
  }
}
