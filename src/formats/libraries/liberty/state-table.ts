import { quote } from '../../../common/wording.ts';
import type { StorageDescription } from '../../../netlist/cell-description.ts';
import { inferStorage } from '../../../netlist/infer-storage.ts';
import { unmodelled } from '../../../netlist/library.ts';
import { input, type Logic, substitute, type Trit, X } from '../../../netlist/logic.ts';
import type { Budget } from '../../budget.ts';
import type { Pin } from './pins.ts';
import type { Group } from './syntax.ts';

const MAX_ROWS = 256;
/** The pairs of levels, before and after, that each symbol stands for. */
const SYMBOLS = new Map([
  ['L', '00 10'],
  ['H', '01 11'],
  ['-', '00 01 10 11'],
  ['R', '01'],
  ['F', '10'],
  ['~R', '00 10 11'],
  ['~F', '00 01 11'],
]);

interface Row {
  /** The inputs, then the node's present value. */
  conditions: string[];
  result: string;
}

const words = (text = ''): string[] => text.split(/[\s\\]+/).filter(Boolean);

/** The bit of a `statetable` with one node, as the pin that shows the node connects it. */
export function stateTableBit(
  table: Group,
  pin: Pin | undefined,
  inputs: string[],
  budget: Budget,
): StorageDescription {
  const [columns, nodes] = [words(table.names[0]), words(table.names[1])];
  if (nodes.length !== 1) throw unmodelled('its statetable has several nodes');
  const mapped = words(pin?.attributes.get('input_map'));
  budget.spend(columns.length * inputs.length + (table.attributes.get('table')?.length ?? 0));
  const pins = columns.map((column, k) =>
    inputs.indexOf(mapped[k] && mapped[k] !== '-' ? mapped[k] : column),
  );
  if (pins.includes(-1)) throw unmodelled('its statetable reads something that is not an input');
  const rows = parseRows(table.attributes.get('table') ?? '', columns.length);

  const bit = inferStorage(columns.length, (before, after, held): Trit => {
    budget.spend(1 + (rows.length >> 2));
    const pairs = [...columns.map((_, k) => `${(before >> k) & 1}${(after >> k) & 1}`), `${held}${held}`];
    const result = rows.find(({ conditions }) =>
      conditions.every((allowed, k) => allowed.includes(pairs[k])),
    )?.result;
    return result === 'N' ? held : result === 'L' ? 0 : result === 'H' ? 1 : X;
  });
  const connect = (logic: Logic): Logic =>
    substitute(logic, (leaf) => (leaf.op === 'input' ? input(pins[leaf.index]) : leaf));
  const [clock, clear, preset] = [bit.clock, bit.clear, bit.preset].map((logic) => logic && connect(logic));
  const both: [Trit, Trit] = [bit.both ?? X, X];
  return {
    kind: bit.kind,
    variables: [pin?.name ?? nodes[0]],
    next: connect(bit.next),
    clock,
    clear,
    preset,
    both,
  };
}

/** A row with `L/H` stands for two: one with each first symbol, one with each second. */
function parseRows(text: string, width: number): Row[] {
  const lines = text
    .toUpperCase()
    .split(',')
    .filter((line) => words(line).length > 0);
  if (lines.length > MAX_ROWS) throw unmodelled(`its statetable has more than ${MAX_ROWS} rows`);
  return lines.flatMap((line) =>
    [0, 1].map((half) => {
      const symbols = words(line.replaceAll(':', ' ')).map((symbol) => symbol.split('/')[half] ?? symbol);
      const conditions = symbols.slice(0, -1).flatMap((symbol) => SYMBOLS.get(symbol) ?? []);
      if (symbols.length !== width + 2 || conditions.length !== width + 1) {
        throw unmodelled(`the row ${quote(line.trim())} of its statetable does not fit its pins`);
      }
      return { conditions, result: symbols[width + 1] };
    }),
  );
}
