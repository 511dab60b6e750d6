/** The cell types of BLIF's own statements. */
import { type CellType, logicType, PLAIN_FLIP_FLOP, type Storage } from '../../../netlist/cell-type.ts';
import { and, input, type Logic, not, or, xor } from '../../../netlist/logic.ts';

/** The cell of a `.names` cover, as the sum of its cubes. Rows that give 0 list the off-set. */
export function coverType(width: number, rows: string[]): CellType {
  const literals = Array.from({ length: width }, (_, pin) => [not(input(pin)), input(pin)]);
  const cubeOf = (row: string): Logic =>
    and(literals.flatMap((both, pin) => (row[pin] === '-' ? [] : [both[Number(row[pin])]])));
  const sum = parityOf(width, rows) ?? or(rows.map(cubeOf));
  return logicType('NAMES', width, rows[0]?.[width] === '0' ? not(sum) : sum);
}

/** An XOR or XNOR, if the rows are all the minterms of one parity. */
function parityOf(width: number, rows: string[]): Logic | undefined {
  if (width < 2 || rows.length !== 2 ** (width - 1) || new Set(rows).size < rows.length) return undefined;
  const isOdd = (row: string): boolean => row.slice(0, width).split('1').length % 2 === 0;
  if (rows.some((row) => row.includes('-') || isOdd(row) !== isOdd(rows[0]))) return undefined;
  const odd = xor(Array.from({ length: width }, (_, pin) => input(pin)));
  return isOdd(rows[0]) ? odd : not(odd);
}

const clocked = (name: string, kind: Storage['kind'], clock: Logic): CellType => ({
  ...PLAIN_FLIP_FLOP,
  name,
  inputs: ['D', 'CK'],
  storage: [{ kind, next: input(0), clock, dataPin: 0 }],
});

/** By the type of a `.latch`: rising or falling edge, active high or low. An asynchronous one has no clock. */
export const LATCH_TYPES = new Map([
  ['re', clocked('DFF_RE', 'flip-flop', input(1))],
  ['fe', clocked('DFF_FE', 'flip-flop', not(input(1)))],
  ['ah', clocked('LATCH_AH', 'latch', input(1))],
  ['al', clocked('LATCH_AL', 'latch', not(input(1)))],
  ['as', PLAIN_FLIP_FLOP],
]);
