import { inputError } from '../common/errors.ts';

/** A few characters can ask for a billion bits. This holds the work on a file in proportion to its length. */
export class Budget {
  private left: number;

  constructor(fileLength: number) {
    this.left = 4_000_000 + 16 * fileLength;
  }

  /** Throws an input error, `too-wide`, once too much is spent. */
  spend(units: number, line?: number): void {
    this.left -= units;
    if (this.left >= 0) return;
    const detail =
      'A bus, a constant, an expression or a macro expands far beyond the size of the file. Check its width, or split it.';
    throw inputError('too-wide', detail, line);
  }
}
