import { inputError } from '../common/errors.ts';
import { lineAt } from './text.ts';

/** `JSON.parse`, with a syntax error reported at its line. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    throw inputError(
      'syntax',
      `The JSON is malformed: ${message}.`,
      position ? lineAt(text, Number(position)) : undefined,
    );
  }
}
