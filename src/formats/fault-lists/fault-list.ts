import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Format } from '../format.ts';
import { forEachLine } from '../text.ts';

/** A fault list as plain data, under the names of its file. `bindFaultList` finds them in a netlist. */
export interface FaultListFile {
  count: number;
  warnings: string[];
  /** Whether `site` names a pin or port, or a net. */
  naming: 'pins' | 'nets';
  faults: ListedFault[];
}

export interface ListedFault {
  site: string;
  /** For a net's branch: the gate that it feeds, by its output net, or `y_PO` for output `y`. */
  into?: string;
  value: 0 | 1;
  /** Absent where the format spells both models alike. */
  model?: 'stuck-at' | 'transition';
  line: number;
}

export interface FaultListFormat extends Format<ListedFault[]> {
  naming: FaultListFile['naming'];
  /** The file, in pieces. `status` has an index in `STATUSES` for each fault. */
  write?(netlist: Netlist, faults: FaultSet, status: Uint8Array): Iterable<string>;
}

const TYPES = new Map<string, Pick<ListedFault, 'value' | 'model'>>([
  ['0', { value: 0 }],
  ['1', { value: 1 }],
  ['sa0', { value: 0, model: 'stuck-at' }],
  ['sa1', { value: 1, model: 'stuck-at' }],
  ['str', { value: 0, model: 'transition' }],
  ['stf', { value: 1, model: 'transition' }],
]);

/** The meaning of a fault type in any format's spelling: `0`, `sa0`, `S-A-0`, `str`… */
export function faultType(spelled: string, line: number): Pick<ListedFault, 'value' | 'model'> {
  const type = TYPES.get(spelled.toLowerCase().replaceAll('-', ''));
  if (type) return type;
  throw inputError(
    'unknown-fault-type',
    `${quote(spelled)} is no fault type. Use sa0, sa1, str or stf.`,
    line,
  );
}

/** Synthesis tools make names such as `*cell*618/U1`, with which a `.fau` row may begin. */
const COMMENT = /^(?:#|\/\/|\*(?!\S+\s+S-[AT]-))/i;

/** Calls `visit` with each trimmed line that is neither blank nor a comment (`#`, `*` or `//`). */
export function forEachRow(text: string, visit: (row: string, line: number) => void): void {
  forEachLine(text, (raw, line) => {
    const row = raw.trim();
    if (row && !COMMENT.test(row)) visit(row, line);
  });
}

/** A name with which a row can begin: escaped as in Verilog if it looks like a comment or an equivalent's mark. */
export const rowOpening = (name: string): string => (/^(?:[#*=]|\/\/)/.test(name) ? `\\${name}` : name);

/** Whether one of the first rows matches, so that a title or a damaged row does not hide the format. */
export function opensWith(text: string, pattern: RegExp): boolean {
  let found = false;
  forEachRow(text.slice(0, 1 << 16), (row) => {
    found ||= pattern.test(row.slice(0, 1000));
  });
  return found;
}

export function rowError(row: string, example: string, line: number): Error {
  return inputError('syntax', `Cannot read ${quote(row)}. A line is like "${example}".`, line);
}
