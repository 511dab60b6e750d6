import { inputError, requestError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { chooseFormat } from '../format.ts';
import type { InputFile } from '../text.ts';
import { csv } from './csv.ts';
import { fau } from './fau.ts';
import type { FaultListFile, FaultListFormat } from './fault-list.ts';
import { hope } from './hope.ts';
import { isc } from './isc.ts';
import { tessent } from './tessent.ts';
import { tetramax } from './tetramax.ts';

export { bindFaultList } from './bind.ts';
export type { FaultListFile } from './fault-list.ts';

/** In the order in which they are tried. Those with `write` can be downloaded. */
export const FAULT_LIST_FORMATS: readonly FaultListFormat[] = [isc, fau, tetramax, hope, csv, tessent];

/** Reads a fault list in the format that `options` names or the content shows. */
export function readFaultList(
  file: InputFile,
  options: { format?: string } = {},
): { format: string; faultList: FaultListFile } {
  const { name, naming, read } = chooseFormat(FAULT_LIST_FORMATS, 'fault list', file, options.format);
  const faults = read(file);
  if (faults.length === 0) throw inputError('empty-file', 'The fault list names no fault.');
  return { format: name, faultList: { count: faults.length, warnings: [], naming, faults } };
}

/** A fault list as text, in pieces. `status` has an index in `STATUSES` for each fault. It refuses at the call. */
export function writeFaultList(
  format: string,
  netlist: Netlist,
  faults: FaultSet,
  status: Uint8Array,
): Iterable<string> {
  const writable = FAULT_LIST_FORMATS.filter(({ write }) => write);
  const write = writable.find(({ name }) => name === format)?.write;
  if (!write) {
    const names = writable.map(({ name }) => name).join(', ');
    throw requestError(
      'unknown-format',
      `No fault list is written as ${quote(format)}. Use one of ${names}.`,
    );
  }
  if (format !== csv.name && faults.conditional?.some(Boolean)) {
    const detail = `The ${format} format names only faults of whole pins, and this list has faults within cells. Use csv.`;
    throw requestError('unsupported-format', detail);
  }
  return write(netlist, faults, status);
}
