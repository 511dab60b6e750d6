import { limitError } from '../../common/errors.ts';

/** Loops, repeats and buses let a short file stand for endless work, so each spends from a sum set by its length. */
export class Budget {
  private left: number;

  constructor(fileLength: number) {
    this.left = 2 ** 26 + 256 * fileLength;
  }

  spend(amount: number, line?: number): void {
    this.left -= amount;
    if (this.left >= 0) return;
    const detail =
      'The loops, repeats or buses of this file expand to too many values. Shorten them, or write them out.';
    throw limitError('too-many-patterns', detail, line);
  }
}
