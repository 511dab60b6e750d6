/** The `>sa0` and `>sa1` markers of an ISCAS'85 netlist. Lines go by their addresses, as in the `.bench` versions. */
import { isc as iscNetlist, parseIsc } from '../netlists/isc.ts';
import type { FaultListFormat } from './fault-list.ts';

export const isc: FaultListFormat = {
  name: 'isc',
  naming: 'nets',
  recognises: iscNetlist.recognises,
  read({ text }) {
    const lines = parseIsc(text);
    const gateFedBy = new Map(lines.flatMap(({ address, fanIn }) => fanIn.map((read) => [read, address])));
    return lines.flatMap(({ address, stem, stuck, line }) => {
      const place = stem ? { site: stem, into: gateFedBy.get(address) ?? `${stem}_PO` } : { site: address };
      return stuck.map((value) => ({ ...place, value, model: 'stuck-at' as const, line }));
    });
  },
};
