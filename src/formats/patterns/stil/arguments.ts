import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import type { Signal, Target } from './signals.ts';

/** The characters that a call passes for one signal: every `stride`th from `at`. */
export interface Stream {
  text: string;
  at: number;
  stride: number;
  line: number;
}

/** The data of a call, from which `#` and `%` in the procedure take. */
export class Arguments {
  private readonly byTarget = new Map<Target, Stream[]>();
  private readonly bySignal = new Map<Signal, Stream>();

  pass(target: Target, text: string, line: number): void {
    const stride = target.signals.length;
    if (text.length % stride !== 0) throw widthError(target, text, line);
    this.forward(
      target,
      target.signals.map((_, at) => ({ text, at, stride, line })),
    );
  }

  forward(target: Target, streams: Stream[]): void {
    this.byTarget.set(target, streams);
    target.signals.forEach((signal, index) => {
      // Scan data is passed by the signal, and outranks that signal's place in a wide group.
      const other = this.bySignal.get(signal);
      if (!other || other.stride >= streams[index].stride) this.bySignal.set(signal, streams[index]);
    });
  }

  /** The stream for the signal at `index` of a target. */
  streamOf(target: Target, index: number): Stream | undefined {
    return this.byTarget.get(target)?.[index] ?? this.bySignal.get(target.signals[index]);
  }
}

export function widthError({ signals }: Target, text: string, line: number): Error {
  const detail = `${quote(text, 40)} has ${plural(text.length, 'value')}, but is for ${plural(signals.length, 'signal')}.`;
  return inputError('wrong-width', `${detail} Give one for each.`, line);
}
