import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { flipFlopsOf } from '../../../../src/netlist/netlist.ts';
import { Reference } from '../../../reference/simulator.ts';
import { isInstalled, refusalOf } from '../../../support/cells.ts';
import { netlistOf, randomRows } from '../../../support/circuits.ts';
import { faultline, workspace } from '../../../support/cli.ts';
import { corpusPath, describeCorpus } from '../../../support/corpus.ts';

const RTL = readFileSync('examples/yosys/crc_timer.v', 'utf8');

/** What the RTL says: the values of `crc` and `left` after one clock. */
function expectedState({ load, data, crc, left }) {
  if (load) return { crc: 0, left: data };
  if (left === 0) return { crc, left };
  let next = crc ^ data;
  for (let step = 0; step < 8; step++) next = ((next << 1) ^ (next & 0x80 ? 7 : 0)) & 0xff;
  return { crc: next, left: left - 1 };
}

function expectToBehaveAsRtl(netlist) {
  const states = flipFlopsOf(netlist).map(
    ({ cell }) => netlist.netNames[netlist.pinNet[netlist.pinStart[cell + 1] - 1]],
  );
  const columns = [...netlist.inputs.map(({ name }) => name), ...states];
  const rows = randomRows(5, columns.length, 200).map((row) =>
    [...row].map((bit, k) => (/clk|reset_n/.test(columns[k]) ? 1 : bit)).join(''),
  );
  const word = (name, names, row) =>
    Number(`0b${[7, 6, 5, 4, 3, 2, 1, 0].map((bit) => row[names.indexOf(`${name}[${bit}]`)]).join('')}`);
  const actual = new Reference(netlist).responses(rows).map((row) => {
    const next = row.slice(netlist.outputs.length);
    return { crc: word('crc', states, next), left: word('left', states, next) };
  });
  const expected = rows.map((row) => {
    const [data, crc, left] = ['data', 'crc', 'left'].map((name) => word(name, columns, row));
    return expectedState({ load: row[columns.indexOf('load')] === '1', data, crc, left });
  });
  expect(actual).toEqual(expected);
}

describe.skipIf(!isInstalled('yosys'))('with Yosys', () => {
  it('the command that comes with the refusal of RTL gives a netlist', () => {
    const cwd = workspace({ 'design.v': RTL });
    const [, script] = /yosys -p '(.*)'/.exec(refusalOf(() => netlistOf(RTL)).message);
    execFileSync('yosys', ['-q', '-p', script], { cwd });
    expectToBehaveAsRtl(netlistOf(readFileSync(join(cwd, 'netlist.v'))));
  }, 30_000);

  describeCorpus('and the sky130 library', () => {
    it('the example goes from RTL to a coverage figure', async () => {
      const liberty = corpusPath('mapped/sky130hd/sky130hd_tt.lib');
      const mapped = execFileSync('examples/yosys/synthesise.sh', [liberty]);
      expectToBehaveAsRtl(netlistOf(mapped));

      const cwd = workspace({ 'netlist.v': mapped });
      const run = await faultline(['run', 'netlist.v', '--library', liberty, '--random', '10000', '--json'], {
        cwd,
      });
      const { faults, warnings } = JSON.parse(run.stdout);
      expect(warnings).toEqual([]);
      expect(faults.coverage).toBeGreaterThan(95);
    }, 60_000);
  });
});
