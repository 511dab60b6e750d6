import { inputError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import type { NetlistBuilder } from '../../netlist/builder.ts';
import { type GateName, isGateName, logicType, PLAIN_FLIP_FLOP } from '../../netlist/cell-type.ts';
import { constant } from '../../netlist/logic.ts';

const SPELLINGS = new Map([
  ['BUFF', 'BUF'],
  ['INV', 'NOT'],
  ['VCC', 'VDD'],
]);
const CELLS = new Map([
  ['DFF', PLAIN_FLIP_FLOP],
  ['GND', logicType('GND', 0, constant(0))],
  ['VDD', logicType('VDD', 0, constant(1))],
]);

/** Adds a gate of the ISCAS formats, named after the net that it drives. Its output is appended to `nets`. */
export function addPrimitive(
  builder: NetlistBuilder,
  name: string,
  spelled: string,
  nets: number[],
  line: number,
): void {
  const upper = spelled.toUpperCase();
  const kind = SPELLINGS.get(upper) ?? upper;
  const type = CELLS.get(kind);
  if (!type && !isGateName(kind)) {
    const detail = `Unknown gate ${quote(spelled)}. Use AND, NAND, OR, NOR, XOR, XNOR, NOT, BUF, DFF, GND or VDD.`;
    throw inputError('unknown-gate', detail, line);
  }
  const width = type ? type.inputs.length : kind === 'NOT' || kind === 'BUF' ? 1 : undefined;
  if (width === undefined ? nets.length === 0 : nets.length !== width) {
    const takes = width === undefined ? 'at least 1 input' : plural(width, 'input');
    throw inputError(
      'wrong-pin-count',
      `${spelled} takes ${takes}, but ${quote(name)} has ${nets.length}.`,
      line,
    );
  }
  nets.push(builder.net(name));
  if (type) builder.addCell(name, type, nets, line);
  else builder.addGate(name, kind as GateName, nets, line);
}
