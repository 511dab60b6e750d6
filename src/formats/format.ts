import { inputError, requestError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';
import type { InputFile } from './text.ts';

/** One file format. `read` throws only `FaultlineError`, and takes time linear in the file. */
export interface Format<Content, Options = void> {
  /** As `?format=` spells it. */
  name: string;
  /** Whether the file looks like this format, even if it is damaged further on. */
  recognises(file: InputFile): boolean;
  read(file: InputFile, options: Options): Content;
}

/** The format called `name`, or else the first that recognises the file. `what` is, say, "netlist". */
export function chooseFormat<F extends Pick<Format<unknown>, 'name' | 'recognises'>>(
  formats: readonly F[],
  what: string,
  file: InputFile,
  name?: string,
): F {
  const names = formats.map((format) => format.name).join(', ');
  const chosen = formats.find((format) => (name ? format.name === name : format.recognises(file)));
  if (chosen) return chosen;
  if (name)
    throw requestError('unknown-format', `${quote(name)} is not a ${what} format. Use one of ${names}.`);

  const start = file.text.search(/\S/);
  if (start < 0) throw inputError('empty-file', `The ${what} file is empty.`);
  const [opening] = file.text.slice(start, start + 200).split('\n');
  const cause = /^<(!doctype html|html)/i.test(opening)
    ? `The ${what} file is an HTML page, perhaps from a failed download. Fetch it again.`
    : `The ${what} file, which begins ${quote(opening)}, is in none of the formats ${names}.`;
  throw inputError('unknown-format', cause, file.text.slice(0, start).split('\n').length);
}
