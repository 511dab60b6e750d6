/** TetraMAX: `sa0 DS U1/A`, with the class `--` for an equivalent of the fault before. */
import { faultName, siteOfCode } from '../../faults/fault-set.ts';
import { STATUSES, type Status } from '../../faults/status.ts';
import { pathWord, readClassRow } from './class-rows.ts';
import { type FaultListFormat, forEachRow, type ListedFault, opensWith } from './fault-list.ts';
import { toolPath } from './pin-sites.ts';

const CLASSES: Record<Status, string> = {
  undetected: 'NO',
  detected: 'DS',
  implied: 'DI',
  possible: 'NP',
  untestable: 'UU',
  redundant: 'UR',
  aborted: 'NO',
};

export const tetramax: FaultListFormat = {
  name: 'tetramax',
  naming: 'pins',
  recognises: ({ text }) => opensWith(text, /^(?:sa[01]|st[rf])\s+(?:[a-z]{2}|--)\s+\S/i),
  read({ text }) {
    const faults: ListedFault[] = [];
    forEachRow(text, (row, line) => faults.push(readClassRow(row, 'sa0 DS U1/A', line)));
    return faults;
  },
  *write(netlist, faults, status) {
    for (const [index, code] of faults.codes.entries()) {
      const { type } = faultName(netlist, faults, index);
      yield `${type}   ${CLASSES[STATUSES[status[index]]]}   ${pathWord(toolPath(netlist, siteOfCode(code)))}\n`;
    }
  },
};
