import type { Netlist } from '../../netlist/netlist.ts';
import { chooseFormat } from '../format.ts';
import type { InputFile } from '../text.ts';
import { agm } from './agm/index.ts';
import { aiger } from './aiger/index.ts';
import { bench } from './bench.ts';
import { blif } from './blif/index.ts';
import { edif } from './edif/index.ts';
import { isc } from './isc.ts';
import type { NetlistFormat, NetlistOptions } from './options.ts';
import { verilog } from './verilog/index.ts';

export const NETLIST_FORMATS: readonly NetlistFormat[] = [aiger, edif, blif, agm, isc, verilog, bench];

/** Reads a netlist in the format that `options` names or the content shows. */
export function readNetlist(
  file: InputFile,
  options: NetlistOptions & { format?: string } = {},
): { format: string; netlist: Netlist } {
  const format = chooseFormat(NETLIST_FORMATS, 'netlist', file, options.format);
  return { format: format.name, netlist: format.read(file, options) };
}
