/** Feedback polynomials over GF(2), as the exponents of their terms from the highest down, less the constant 1. */
import { requestError } from '../common/errors.ts';

export const MAX_WIDTH = 256;
const DEFAULT_WIDTH = 32;

/** A primitive polynomial of each degree. The taps are spread out, so that a sparse state soon fills. */
const PRIMITIVE = `
  2 1, 3 1, 4 1, 5 2, 6 1, 7 1, 8 6 3 2, 9 7 4 2, 10 6 5 2, 11 8 5 3, 12 7 6 4, 13 9 7 3, 14 9 7 2,
  15 11 8 3, 16 10 7 4, 17 13 8 4, 18 12 9 5, 19 13 9 4, 20 13 10 5, 21 15 10 6, 22 16 12 5, 23 17 11 5,
  24 17 14 6, 25 18 12 6, 26 17 13 6, 27 20 13 7, 28 21 13 7, 29 21 16 7, 30 19 15 7, 31 23 15 7,
  32 25 15 7, 33 25 16 8, 34 23 18 7, 35 26 18 8, 36 28 18 7, 37 28 18 9, 38 28 20 9, 39 29 20 9,
  40 29 21 10, 41 31 19 9, 42 30 21 11, 43 33 21 10, 44 31 22 11, 45 32 22 10, 46 33 23 10, 47 35 24 11,
  48 33 23 11, 49 37 22 12, 50 38 26 11, 51 39 25 12, 52 38 24 13, 53 40 27 11, 54 40 27 13, 55 40 27 13,
  56 39 31 14, 57 43 28 13, 58 43 30 14, 59 44 30 14, 60 43 31 15, 61 46 30 13, 62 44 32 17, 63 45 31 16,
  64 45 31 14, 80 59 37 21, 96 71 47 21, 128 95 66 29`;

export const PRIMITIVE_POLYNOMIALS = PRIMITIVE.split(',').map((terms) => terms.trim().split(' ').map(Number));

/** The polynomial that a request names, or else the built-in one of its width. */
export function polynomialOf({ width, polynomial }: { width?: number; polynomial?: number[] }): number[] {
  if (!polynomial) {
    const builtIn = PRIMITIVE_POLYNOMIALS.find(([degree]) => degree === (width ?? DEFAULT_WIDTH));
    if (builtIn) return builtIn;
    const detail = `No polynomial of degree ${width} is built in. Use a width from 2 to 64, 80, 96 or 128, or give a polynomial.`;
    throw requestError('bad-register', detail);
  }
  const terms = polynomial.filter((exponent) => exponent !== 0).sort((a, b) => b - a);
  const isSound = (exponent: number, at: number): boolean =>
    Number.isInteger(exponent) && exponent > 0 && exponent <= MAX_WIDTH && exponent !== terms[at + 1];
  if (terms.length === 0 || !terms.every(isSound)) {
    const detail = `A polynomial is a list of different exponents up to ${MAX_WIDTH}, such as [4, 1, 0] for x^4 + x + 1.`;
    throw requestError('bad-register', detail);
  }
  if (width === undefined || width === terms[0]) return terms;
  throw requestError(
    'bad-register',
    `The polynomial has degree ${terms[0]}, but the width is ${width}. Leave out the width.`,
  );
}
