/**
 * Turns what a tester does, event by event, into patterns. Until a chain is shifted, each frame is a pattern.
 * From then on, a pattern is a load, the frames that follow it, and the next unload.
 */
import { plural } from '../../common/wording.ts';
import { type Trit, X } from '../../netlist/logic.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import { captureOf, columnsOf, type Frame } from './frames.ts';
import type { PatternOptions } from './options.ts';
import { RowPacker } from './packer.ts';
import { ScanPorts } from './scan-ports.ts';

export class Tester {
  /** Whether a chain has been shifted. */
  scanning = false;
  /** The inputs as they stand, with every pulse at rest. */
  readonly levels: Uint8Array;
  private readonly inputs: string[];
  private readonly outputs: string[];
  private readonly options: PatternOptions;
  private readonly nothing: Uint8Array;
  private readonly idle = new Map<number, 0 | 1>();
  private readonly loads = new ScanPorts();
  private readonly unloads = new ScanPorts();
  private rows: Record<'values' | 'launch' | 'expected', RowPacker>;

  private pulses: number[] = [];
  private expected?: Uint8Array;
  private step = 0;
  private stepHasFrame = false;
  private frames: Frame[] = [];
  private unloaded = false;
  private readonly tally = { launches: 0, measured: 0, lostMeasures: 0, tooDeep: 0, lateMeasures: 0 };

  constructor(inputs: string[], outputs: string[], options: PatternOptions) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.options = options;
    this.levels = new Uint8Array(inputs.length).fill(X);
    this.nothing = new Uint8Array(outputs.length).fill(X);
    this.rows = this.emptyRows();
  }

  force(input: number, value: Trit): void {
    if (this.levels[input] === value) return;
    if (this.expected || this.pulses.length > 0) this.closeFrame();
    this.levels[input] = value;
  }

  /** Pulses until `endCycle` count as simultaneous. */
  pulse(input: number, idle: 0 | 1): void {
    this.idle.set(input, idle);
    this.levels[input] = idle;
    this.pulses.push(input);
  }

  measure(output: number, value: Trit): void {
    if (value === X) return;
    if (this.pulses.length > 0) {
      this.tally.lateMeasures++;
      this.closeFrame();
    }
    this.expected ??= this.nothing.slice();
    this.expected[output] = value;
  }

  endCycle(): void {
    if (this.pulses.length > 0) this.closeFrame();
  }

  /** Ends a call or a vector. With `counts`, it is a frame even if it neither measures nor pulses. */
  endStep(counts: boolean): void {
    if (this.expected || this.pulses.length > 0 || (counts && !this.stepHasFrame)) this.closeFrame();
    this.step++;
    this.stepHasFrame = false;
  }

  /** Ends the capture. What is shifted out from here on belongs to it. */
  startUnload(): void {
    this.startScanning();
    if (this.frames.length === 0) this.closeFrame();
    this.unloaded = true;
  }

  unload(port: string, bits: Uint8Array, line: number): void {
    this.unloads.shift(port, bits, line);
  }

  load(port: string, bits: Uint8Array, line: number): void {
    this.startScanning();
    if (this.frames.length > 0 || this.loads.current.has(port)) this.closePattern();
    this.loads.shift(port, bits, line);
  }

  finish(): PatternFile {
    this.endStep(false);
    if (this.scanning) this.closePattern();
    const { rows, inputs, tally } = this;
    const { count } = rows.values;
    const file: PatternFile = {
      count,
      layout: 'tester',
      values: { names: inputs, bits: rows.values.finish() },
      expected: { names: this.outputs, bits: rows.expected.finish() },
      pulsed: Array.from(this.idle, ([input, idle]) => ({ name: inputs[input], idle })),
      warnings: this.warnings(),
    };
    if (tally.launches > 0) file.launch = { names: inputs, bits: rows.launch.finish() };
    if (this.scanning) file.scan = { loads: this.loads.finish(count), unloads: this.unloads.finish(count) };
    return file;
  }

  private startScanning(): void {
    this.endStep(false);
    // What comes before the first load is set-up, unless it measures.
    if (!this.scanning && this.tally.measured === 0) this.rows = this.emptyRows();
    this.scanning = true;
  }

  private closeFrame(): void {
    const frame = {
      levels: this.levels.slice(),
      pulses: this.pulses,
      expected: this.expected,
      step: this.step,
    };
    this.pulses = [];
    this.expected = undefined;
    this.stepHasFrame = true;
    if (this.unloaded) this.closePattern();
    if (this.scanning) this.frames.push(frame);
    else this.addPattern(frame);
  }

  private closePattern(): void {
    const { loads, unloads, tally } = this;
    const resting = { levels: this.levels, pulses: [], step: 0 };
    const { launch, observed, lostMeasures, tooDeep } = captureOf(
      this.frames.length > 0 ? this.frames : [resting],
    );
    const unloadsAny = [...unloads.current.values()].some((bits) => bits.some((bit) => bit !== X));
    if (loads.current.size > 0 || observed.expected || unloadsAny) {
      loads.commit(this.rows.values.count);
      if (tooDeep) {
        tally.tooDeep++;
        this.addPattern({ ...observed, expected: undefined });
      } else {
        unloads.commit(this.rows.values.count);
        tally.measured += Number(unloadsAny);
        tally.lostMeasures += Number(lostMeasures);
        this.addPattern(observed, launch);
      }
    }
    loads.current.clear();
    unloads.current.clear();
    this.frames = [];
    this.unloaded = false;
  }

  private addPattern(observed: Frame, launch?: Frame): void {
    this.rows.values.add(columnsOf(observed));
    this.rows.launch.add(launch ? columnsOf(launch) : observed.levels);
    this.rows.expected.add(observed.expected ?? this.nothing);
    if (launch) this.tally.launches++;
    if (observed.expected) this.tally.measured++;
  }

  private emptyRows(): Tester['rows'] {
    const packer = ({ length }: string[]): RowPacker => new RowPacker(length, this.options);
    return { values: packer(this.inputs), launch: packer(this.inputs), expected: packer(this.outputs) };
  }

  private warnings(): string[] {
    const { measured, lostMeasures, tooDeep, lateMeasures } = this.tally;
    return [
      measured + tooDeep === 0 &&
        !this.scanning &&
        'The patterns expect no response, so all outputs are observed.',
      tooDeep > 0 &&
        `Kept, but not graded, for having more than a launch and a capture pulse: ${plural(tooDeep, 'pattern')}.`,
      lostMeasures > 0 &&
        `Outputs measured outside the capture frame are not observed, in ${plural(lostMeasures, 'pattern')}.`,
      lateMeasures > 0 &&
        !this.scanning &&
        `A cycle that measures after its clock edge counts as two patterns, the edge and the measurement: ${plural(lateMeasures, 'cycle')}.`,
    ].filter((warning) => warning !== false);
  }
}
