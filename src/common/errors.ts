/** Who must act: each kind has one HTTP status and one exit status. */
export type ErrorKind = 'request' | 'missing' | 'conflict' | 'limit' | 'input' | 'failure';

/** An error as plain data, so that it crosses threads, processes and the store unchanged. */
export interface ErrorData {
  kind: ErrorKind;
  /** Stable and kebab-case: programs match on it. */
  code: string;
  /** The cause and the remedy. */
  detail: string;
  /** The line of the file at fault, from 1. */
  line?: number;
}

/** An error that a user can act on. Any other that reaches a user is a bug. */
export class FaultlineError extends Error {
  readonly kind: ErrorKind;
  readonly code: string;
  readonly line?: number;

  constructor({ kind, code, detail, line }: ErrorData) {
    super(detail);
    this.name = 'FaultlineError';
    this.kind = kind;
    this.code = code;
    this.line = line;
  }
}

/** A bad file, or files that do not fit each other. */
export function inputError(code: string, detail: string, line?: number): FaultlineError {
  return new FaultlineError({ kind: 'input', code, detail, line });
}

/** Options that are malformed or contradict each other. */
export function requestError(code: string, detail: string): FaultlineError {
  return new FaultlineError({ kind: 'request', code, detail });
}

/** Valid input that is larger than a limit allows. */
export function limitError(code: string, detail: string, line?: number): FaultlineError {
  return new FaultlineError({ kind: 'limit', code, detail, line });
}

/** Any thrown value as data; an unforeseen one becomes a `failure`. */
export function toErrorData(error: unknown): ErrorData {
  if (error instanceof FaultlineError) {
    const { kind, code, message: detail, line } = error;
    return line === undefined ? { kind, code, detail } : { kind, code, detail, line };
  }
  return {
    kind: 'failure',
    code: 'internal',
    detail: error instanceof Error ? error.message : String(error),
  };
}
