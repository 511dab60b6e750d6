/** A frame is the time from one clock pulse to the next: inputs settle, outputs are measured, clocks may pulse. */
import { X } from '../../netlist/logic.ts';

export interface Frame {
  /** The inputs, with every pulse at rest. */
  levels: Uint8Array;
  /** The inputs that pulse. */
  pulses: number[];
  /** Absent if nothing is measured. */
  expected?: Uint8Array;
  /** Frames of one call or one cycle share this number. */
  step: number;
}

/** A frame's inputs as pattern columns, in which a pulse is the opposite of the level at rest. */
export function columnsOf({ levels, pulses }: Frame): Uint8Array {
  const columns = pulses.length > 0 ? levels.slice() : levels;
  for (const input of pulses) columns[input] = 1 - levels[input];
  return columns;
}

/** The frames between a load and an unload, as the two that a scan pattern can have. */
export interface Capture {
  launch?: Frame;
  observed: Frame;
  /** Whether measurements outside the observed frame were left out. */
  lostMeasures: boolean;
  /** Whether more than one pulse comes before the observed frame. */
  tooDeep: boolean;
}

export function captureOf(given: Frame[]): Capture {
  const frames = mergeSteady(given);
  const measures = frames.filter(({ expected }) => expected).length;
  const pulsed = (frame: Frame): boolean => frame.pulses.length > 0;
  // A measurement after the capture pulse must not turn that pulse into a fault-free launch.
  const [last, lastPulse] = [frames[frames.length - 1], frames.findLast(pulsed)];
  const afterCapture = lastPulse && (lastPulse.step === last.step || frames.filter(pulsed).length > 1);
  const observed = afterCapture ? lastPulse : last;
  const earlier = frames.slice(0, frames.indexOf(observed));
  return {
    launch: earlier.findLast(pulsed) ?? earlier.at(-1),
    observed,
    lostMeasures: measures > (observed.expected ? 1 : 0),
    tooDeep: earlier.filter(pulsed).length > 1,
  };
}

/** Joins each frame without a pulse to the next, if that has the same inputs. */
function mergeSteady(frames: Frame[]): Frame[] {
  const merged: Frame[] = [];
  for (const frame of frames) {
    const before = merged.at(-1);
    if (!before || before.pulses.length > 0 || Buffer.compare(before.levels, frame.levels) !== 0) {
      merged.push(frame);
      continue;
    }
    const expected = frame.expected?.map((value, output) =>
      value === X ? (before.expected?.[output] ?? X) : value,
    );
    merged[merged.length - 1] = { ...frame, expected: expected ?? before.expected };
  }
  return merged;
}
