import { CommanderError } from 'commander';
import { FaultlineError } from '../common/errors.ts';
import { printable } from '../report/printable.ts';

export const EXIT = { success: 0, belowTarget: 1, badInput: 2, failure: 3 };

/** Limits that a sound input meets only because of the machine, or the time that it was given. */
const OF_THE_MACHINE = ['out-of-memory', 'time-limit', 'disk-full', 'queue-full'];

/** The user's name for each file that a command has handed on, by its id. */
export const FILE_OF_UPLOAD = new Map<string, string>();

/** Says which of the user's files an error is about, unless it says so already. */
export function inFile(file: string, error: unknown): unknown {
  return error instanceof FaultlineError
    ? Object.assign(error, { file: Reflect.get(error, 'file') ?? file })
    : error;
}

/** Prints an error as `file:line: cause`, and sets the exit status. */
export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed its own.
    process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  } else if (error instanceof FaultlineError) {
    const file = Reflect.get(error, 'file') ?? FILE_OF_UPLOAD.get(Reflect.get(error, 'upload'));
    const place = file ? [file, error.line].filter(Boolean).join(':') : 'faultline';
    const line = !file && error.line ? `line ${error.line}: ` : '';
    console.error(printable(`${place}: ${line}${error.message}`));
    process.exitCode =
      error.kind === 'failure' || OF_THE_MACHINE.includes(error.code) ? EXIT.failure : EXIT.badInput;
  } else {
    const { code, message, stack } = error as NodeJS.ErrnoException;
    console.error(`faultline: ${code ? message : stack}`);
    process.exitCode = EXIT.failure;
  }
}
