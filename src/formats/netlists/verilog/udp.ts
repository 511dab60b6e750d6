/** User-defined primitives: a table becomes logic, a flip-flop or a latch. */

import { quote } from '../../../common/wording.ts';
import { logicOfTable, MAX_TABLE_INPUTS } from '../../../netlist/factor.ts';
import { inferStorage } from '../../../netlist/infer-storage.ts';
import type { LibraryCell } from '../../../netlist/library.ts';
import { unmodelled } from '../../../netlist/library.ts';
import { and, constant, input, type Logic, not, or, state, type Trit, X } from '../../../netlist/logic.ts';
import { withPinRoles } from '../../../netlist/storage-pins.ts';
import type { Budget } from '../../budget.ts';
import type { Module } from './syntax.ts';

/** A row as it applies to known values. Each input and the state is a pair of symbols: before and after. */
interface Row {
  inputs: string[];
  /** The input that has an edge, or -1. */
  edge: number;
  state: string;
  result: string;
}

const EDGES = new Map([
  ['r', '01'],
  ['p', '01'],
  ['f', '10'],
  ['n', '10'],
  ['*', '??'],
]);
const ROW = /^([01x?brpfn*()]+)(?::([01x?b]))?:([01x-])$/;

/** A primitive as a cell. Throws `unmodelled`. */
export function udpCell({ name, ports: listed, table = [], problem }: Module, budget: Budget): LibraryCell {
  if (problem) throw problem;
  const ports = listed.map((port) => port.name ?? '');
  const [output, ...inputs] = ports;
  const rows = table.map((row) => parseRow(row, inputs.length));
  if (rows.length === 0) throw unmodelled('its table is empty');
  if (inputs.length <= MAX_TABLE_INPUTS) budget.spend(rows.length * 2 ** inputs.length + 3 ** inputs.length);
  if (rows.every((row) => !row.state)) {
    const outputs = [{ name: output, logic: combinational(rows, inputs.length) }];
    return { type: { name, inputs, outputs, storage: [] }, ports, ordered: true };
  }
  const bit = inferStorage(inputs.length, (before, after, held) => step(rows, before, after, held));
  const outputs = [{ name: output, logic: state() }];
  return { type: { name, inputs, outputs, storage: [withPinRoles(bit, inputs)] }, ports, ordered: true };
}

function parseRow(text: string, width: number): Row {
  const [, symbols = '', held = '', result] = ROW.exec(text) ?? [];
  const fields = symbols.match(/\([01x?b]{2}\)|./g) ?? [];
  if (!result || fields.length !== width || fields.some((field) => field === '(' || field === ')')) {
    throw unmodelled(`the row ${quote(text)} of its table does not fit its ports`);
  }
  const edge = fields.findIndex((field) => field.length > 1 || EDGES.has(field));
  const inputs = fields.map((field) =>
    field.length > 1 ? field.slice(1, 3) : (EDGES.get(field) ?? `?${field}`),
  );
  return { inputs, edge, state: held, result };
}

const fits = (symbol: string, level: number): boolean =>
  symbol === '?' || symbol === 'b' || symbol === '01'[level];

function matches({ inputs }: Row, before: number, after: number): boolean {
  return inputs.every((pair, pin) => fits(pair[0], (before >> pin) & 1) && fits(pair[1], (after >> pin) & 1));
}

function resultOf(row: Row | undefined, held: Trit): Trit {
  return row?.result === '-' ? held : row?.result === '0' ? 0 : row?.result === '1' ? 1 : X;
}

/** Rows of levels take precedence over rows with an edge. */
function step(rows: Row[], before: number, after: number, held: 0 | 1): Trit {
  const applies = (row: Row): boolean => fits(row.state, held) && matches(row, before, after);
  const row =
    rows.find((each) => each.edge < 0 && applies(each)) ??
    rows.find((each) => each.edge >= 0 && 1 << each.edge === (before ^ after) && applies(each));
  return resultOf(row, held);
}

function combinational(rows: Row[], width: number): Logic {
  if (width <= MAX_TABLE_INPUTS) {
    const pins = Array.from({ length: width }, (_, pin) => input(pin));
    return logicOfTable(pins, (levels) =>
      resultOf(
        rows.find((row) => matches(row, 0, levels)),
        X,
      ),
    );
  }
  const product = ({ inputs }: Row): Logic =>
    and(
      inputs.flatMap(([, level], pin) => (level === '1' ? input(pin) : level === '0' ? not(input(pin)) : [])),
    );
  const known = rows.filter(({ inputs }) => !inputs.includes('?x'));
  const [zeros, ones] = ['0', '1'].map((level) =>
    or(known.filter(({ result }) => result === level).map(product)),
  );
  return or([ones, and([not(zeros), constant(X)])]);
}
