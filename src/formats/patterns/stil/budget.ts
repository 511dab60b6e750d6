import { limitError } from '../../../common/errors.ts';

/** Loops, repeats and groups let a short file stand for endless work, so each spends from a sum set by its length. */
export class Budget {
  private left: number;

  constructor(fileLength: number) {
    this.left = 2 ** 26 + 256 * fileLength;
  }

  /** Fails unless `amount` is left. */
  require(amount: number, line: number): void {
    if (amount <= this.left) return;
    const detail =
      'The loops, repeats and groups of this file expand to too many values. Shorten them, or write them out.';
    throw limitError('too-many-patterns', detail, line);
  }

  spend(amount: number, line: number): void {
    this.require(amount, line);
    this.left -= amount;
  }
}
