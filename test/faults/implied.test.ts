import { describe, expect, it } from 'vitest';
import { impliedFaults } from '../../src/faults/implied.ts';
import { siteName, sitesOf } from '../../src/faults/sites.ts';
import { scanDesign } from '../support/patterns.ts';

const netlist = scanDesign();
const chains = [{ name: 'one', input: 3, output: 1, flipFlops: [0, 1, 2] }];

/** The sites that have only their 0, only their 1, or both marked. */
function marked(marks) {
  const groups = { '1,0': [], '0,1': [], '1,1': [] };
  for (let site = 0; site < sitesOf(netlist).count; site++)
    groups[marks.slice(2 * site, 2 * site + 2)]?.push(siteName(netlist, site));
  return Object.values(groups).map((names) => names.sort());
}

const sites = (...lists) => lists.join(' ').split(' ').sort();
const PATH = 'si1/PI r0/SI r0/Q link/A link/ZN r[1]/SI r[1]/QN r2/SI r2/Q out/A out/ZN so1/PO';
const CLOCK = 'clk/PI ckbuf/A ckbuf/Z r0/CK r[1]/CK r2/CK';
const RESET = 'rstn/PI r0/RN r[1]/RN r2/RN';
const [ENABLE, INVERTED_ENABLE] = ['se/PI seinv/A seback/ZN r0/SE r[1]/SE r2/SE', 'seinv/ZN seback/A'];

describe('implied faults', () => {
  it('are, for stuck-at, those that stop the chain from shifting', () => {
    const { implied, excluded } = impliedFaults(netlist, chains, 'stuck-at');
    expect(marked(implied)).toEqual([sites(RESET, ENABLE), sites(INVERTED_ENABLE), sites(PATH, CLOCK)]);
    expect(excluded).not.toContain(1);
  });

  it('are, for transitions, those of the scan path, and the trees leave the list', () => {
    const { implied, excluded } = impliedFaults(netlist, chains, 'transition');
    expect(marked(implied)).toEqual([[], [], sites(PATH)]);
    expect(marked(excluded)).toEqual([[], [], sites(CLOCK, RESET, ENABLE, INVERTED_ENABLE)]);
  });

  it('are none without chains', () => {
    const { implied, excluded } = impliedFaults(netlist, [], 'transition');
    expect([...implied, ...excluded]).not.toContain(1);
  });
});
