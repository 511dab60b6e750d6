/**
 * Tessent: `0 DS /NOT_0/OUT`, with the class `EQ` for an equivalent of the fault before; or the same rows as
 * `0, DS, "/NOT_0/OUT";` in `FaultInformation` and `Instance` blocks. For transitions, 0 is slow to rise.
 */
import { inputError } from '../../common/errors.ts';
import { siteOfCode, valueOfCode } from '../../faults/fault-set.ts';
import { STATUSES, type Status } from '../../faults/status.ts';
import { pathWord, readClassRow } from './class-rows.ts';
import { type FaultListFormat, forEachRow, type ListedFault, opensWith } from './fault-list.ts';
import { toolPath } from './pin-sites.ts';

const CLASSES: Record<Status, string> = {
  undetected: 'UO',
  detected: 'DS',
  implied: 'DI',
  possible: 'PT',
  untestable: 'UU',
  redundant: 'RE',
  aborted: 'UO',
};
/** The column header, its rule, and the settings of a block. */
const NO_FAULT = /^(?:type\s+code\s|-[-\s]*$|\w+\s*:)/i;
const MAX_PATH = 4096;
const BLOCK = /^(\w+)\s*(?:\(([^()]*)\)\s*)?\{$/;

export const tessent: FaultListFormat = {
  name: 'tessent',
  naming: 'pins',
  recognises: ({ text }) =>
    opensWith(text, /^(?:[01][\s,]+[a-z]{2}[\w.]*[\s,]+"?\/?[^\s,]{2}|FaultInformation\b)/i),
  read({ text }) {
    const faults: ListedFault[] = [];
    // For each open block, the instance path that it and those around it give.
    const paths = [''];
    forEachRow(text, (row, line) => {
      const [, block, argument = ''] = BLOCK.exec(row) ?? [];
      const path = paths[paths.length - 1];
      if (path.length > MAX_PATH) throw inputError('too-deep', 'The instance path is too long.', line);
      if (block)
        paths.push(/^instance$/i.test(block) ? joined(path, argument.trim().replaceAll('"', '')) : path);
      else if (row === '}' && paths.length > 1) paths.pop();
      else if (!NO_FAULT.test(row)) {
        const fault = readClassRow(row, '0 DS /U1/A', line);
        faults.push({ ...fault, site: joined(path, fault.site) });
      }
    });
    if (paths.length > 1) throw inputError('truncated', 'The file ends within a block. Is it complete?');
    return faults;
  },
  *write(netlist, faults, status) {
    yield 'type  code  pin_pathname\n----  ----  ------------\n';
    for (const [index, code] of faults.codes.entries()) {
      const path = pathWord(`/${toolPath(netlist, siteOfCode(code))}`);
      yield `${valueOfCode(code)}     ${CLASSES[STATUSES[status[index]]]}    ${path}\n`;
    }
  },
};

function joined(instance: string, name: string): string {
  const relative = name.startsWith('/') ? name.slice(1) : name;
  return instance && relative ? `${instance}/${relative}` : instance || relative;
}
