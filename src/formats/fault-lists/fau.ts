/** ITC'99 `.fau`: `U73/O S-A-1 UNDETECTED (UNTESTED)`, then its equivalents as `= U73/I1 S-A-0`. */
import { faultName } from '../../faults/fault-set.ts';
import { STATUSES } from '../../faults/status.ts';
import {
  type FaultListFormat,
  faultType,
  forEachRow,
  type ListedFault,
  opensWith,
  rowError,
  rowOpening,
} from './fault-list.ts';

const TYPE = /\s(S-A-[01]|S-T-[RF])(?=\s|$)/i;

export const fau: FaultListFormat = {
  name: 'fau',
  naming: 'pins',
  recognises: ({ text }) => opensWith(text, TYPE),
  read({ text }) {
    const faults: ListedFault[] = [];
    forEachRow(text, (row, line) => {
      const type = TYPE.exec(row);
      const site = type && row.slice(row.startsWith('=') ? 1 : 0, type.index).trim();
      if (!site) throw rowError(row, 'U73/O S-A-1', line);
      faults.push({ site, ...faultType(type[1], line), line });
    });
    return faults;
  },
  *write(netlist, faults, status) {
    for (let index = 0; index < faults.codes.length; index++) {
      const { site, type } = faultName(netlist, faults, index);
      yield `${rowOpening(site)} ${[...type.toUpperCase()].join('-')} ${STATUSES[status[index]].toUpperCase()}\n`;
    }
  },
};
