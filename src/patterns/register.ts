/**
 * Linear feedback shift registers. With cells S1..Sn and the polynomial 1 + r1 x + ... + rn x^n, a clock gives
 *
 *     external XOR   S1' = r1 S1 ^ ... ^ rn Sn    Sk' = S(k-1)
 *     internal XOR   S1' = Sn                     Sk' = S(k-1) ^ r(n-k+1) Sn
 *
 * A state is a number whose lowest bit is S1.
 */
import { requestError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';
import { polynomialOf } from './polynomials.ts';
import { columnKey, randomWord } from './random.ts';

export type RegisterForm = 'external' | 'internal';

export interface RegisterRequest {
  width?: number;
  polynomial?: number[];
  form?: RegisterForm;
}

export interface Register {
  width: number;
  polynomial: number[];
  form: RegisterForm;
}

/** A number or `0x…`, whose lowest bit is the first cell; or a 0 or 1 for each cell, the first on the left. */
export type StateRequest = number | string;

/** A linear map over GF(2), as the image of each single bit. */
export type Matrix = bigint[];

export function registerOf(request: RegisterRequest, usualForm: RegisterForm): Register {
  const polynomial = polynomialOf(request);
  return { width: polynomial[0], polynomial, form: request.form ?? usualForm };
}

export const bit = (position: number): bigint => 1n << BigInt(position);

/** A state of `width` cells. By default it is a fixed one with about half of its cells set, the first among them. */
export function stateOf(request: StateRequest | undefined, width: number): bigint {
  if (request === undefined) {
    const key = columnKey(1, 0);
    let state = 1n;
    for (let word = 0; 32 * word < width; word++)
      state |= BigInt(randomWord(key, word) >>> 0) << BigInt(32 * word);
    return BigInt.asUintN(width, state);
  }
  let state = -1n;
  if (typeof request === 'number') state = Number.isSafeInteger(request) ? BigInt(request) : state;
  else if (/^0x[0-9a-f]+$/i.test(request)) state = BigInt(request);
  else if (request.length === width && /^[01]+$/.test(request))
    state = BigInt(`0b${[...request].reverse().join('')}`);
  if (state >= 0n && state < bit(width)) return state;
  const detail = `${quote(String(request))} is no state of ${width} cells. Give a number below 2^${width}, also as 0x…, or a 0 or 1 for each cell.`;
  throw requestError('bad-state', detail);
}

/** The cells that feed back (external), or that the last cell feeds (internal). */
export function tapsOf({ width, polynomial, form }: Register): bigint {
  return polynomial.reduce((taps, power) => taps | bit(form === 'external' ? power - 1 : width - power), 0n);
}

/** One clock. */
export function clockMatrix(register: Register): Matrix {
  const { width, form } = register;
  const taps = tapsOf(register);
  return Array.from({ length: width }, (_, cell) => {
    const shifted = cell + 1 < width ? bit(cell + 1) : 0n;
    return form === 'external' ? shifted | ((taps >> BigInt(cell)) & 1n) : shifted || taps;
  });
}

export function apply(matrix: Matrix, state: bigint): bigint {
  const digits = state.toString(2);
  let image = 0n;
  for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1))
    image ^= matrix[digits.length - 1 - at];
  return image;
}

const square = (matrix: Matrix): Matrix => matrix.map((image) => apply(matrix, image));

export function power(matrix: Matrix, exponent: number | bigint): Matrix {
  let result = matrix.map((_, cell) => bit(cell));
  for (const digit of exponent.toString(2)) {
    result = square(result);
    if (digit === '1') result = result.map((image) => apply(matrix, image));
  }
  return result;
}

/** For each cell, the cells whose XOR it becomes. */
export function transpose(matrix: Matrix): Matrix {
  return matrix.map((_, row) =>
    matrix.reduce((sum, image, cell) => (image & bit(row) ? sum | bit(cell) : sum), 0n),
  );
}

/** The matrix to the powers 1, 2, 4, …, enough to `jump` by any number below `count`. */
export function jumpsOf(matrix: Matrix, count: number): Matrix[] {
  const jumps = [matrix];
  while (2 ** jumps.length < count) jumps.push(square(jumps[jumps.length - 1]));
  return jumps;
}

export function jump(jumps: Matrix[], state: bigint, steps: number): bigint {
  return jumps.reduce(
    (reached, matrix, digit) => ((steps >>> digit) & 1 ? apply(matrix, reached) : reached),
    state,
  );
}
