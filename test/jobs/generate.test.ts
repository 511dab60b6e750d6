/** Generation and compaction as a user meets them: over HTTP, on the command line, and in a Verilog simulator. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { command as compactCommand } from '../../src/cli/compact.ts';
import { command as generateCommand } from '../../src/cli/generate.ts';
import { JOB_SCHEMAS } from '../../src/jobs/kinds/schemas.ts';
import { isInstalled } from '../support/cells.ts';
import { faultline, workspace } from '../support/cli.ts';
import { corpusPath, describeCorpus } from '../support/corpus.ts';
import { SCAN_DESIGN } from '../support/patterns.ts';
import { ALU, ALU_PATTERNS, startServer } from '../support/server.ts';

const api = await startServer();
afterAll(() => api.close());

const CONSENSUS =
  'INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nn=NOT(b)\np=AND(a,b)\nq=AND(n,c)\nr=AND(a,c)\ny=OR(p,q,r)\n';

/** Faults that few patterns can share: an OR of wide gates, each over some of many parities. */
function rareFaults(count) {
  const range = [...Array(count).keys()];
  const parities = range.map((k) => `INPUT(i${k})\nx${k}=XOR(i${k},i${(k + 1) % count})`);
  const picks = (k) => new Set([...Array(9).keys()].map((pick) => `x${(k + pick * (1 + (k % 3))) % count}`));
  const outputs = range.map((k) => `y${k}=${k % 2 ? 'AND' : 'NOR'}(${[...picks(k)]})`);
  return [...parities, ...outputs, 'OUTPUT(y)', `y=OR(${range.map((k) => `y${k}`)})`].join('\n');
}

const [alu, consensus, scan] = await Promise.all(
  [ALU, CONSENSUS, SCAN_DESIGN].map((text) => api.upload('netlists', text)),
);
const download = async (job, format) =>
  (await api.call('GET', `/v1/jobs/${job.id}/patterns?format=${format}`)).bytes;
const detectedIn = ({ result: { faults, collapsed } }) => [
  faults.detected,
  faults.implied,
  collapsed.detected,
];

describe('a generate job', () => {
  it('gives a pattern set like any other, and each fault its status', async () => {
    const job = await api.run({ kind: 'generate', netlist: consensus });
    expect(job.request).toMatchObject({ seed: 1, backtracks: 100, conflicts: 100_000, passes: 8 });
    expect(job.result.faults).toMatchObject({
      total: 38,
      redundant: 4,
      aborted: 0,
      efficiency: 100,
      effectiveness: 100,
    });
    expect(job.result.collapsed).toMatchObject({ redundant: 1, aborted: 0 });
    const { items } = await api.get(`/v1/jobs/${job.id}/faults?status=redundant`);
    expect(items.map(({ site }) => site)).toEqual(['r/I1', 'r/I2', 'r/O', 'y/I3']);
    expect(await api.get(`/v1/patterns/${job.result.patternSet}`)).toMatchObject({
      count: job.result.patterns,
    });
    const again = await api.run({ netlist: consensus, patterns: job.result.patternSet });
    expect([again.result.curve, again.result.mismatches.total]).toEqual([job.result.curve, 0]);
  });

  it('gives the same set on one thread and on two', async () => {
    const request = {
      kind: 'generate',
      netlist: await api.upload('netlists', rareFaults(40)),
      randomPatterns: 0,
      backtracks: 0,
      passes: 2,
    };
    const { result } = await api.run({ ...request, threads: 1 });
    expect(result.patterns).toBeGreaterThan(100);
    expect(result.generation.stages.sat.detected).toBeGreaterThan(0);
    expect((await api.run({ ...request, threads: 2 })).result.patternSet).toBe(result.patternSet);
  });

  it('tops up a file, holding an input that the file sets only in the new patterns', async () => {
    const patterns = await api.upload('patterns', ALU_PATTERNS);
    const first = await api.run({ netlist: alu, patterns });
    const { result } = await api.run({ kind: 'generate', netlist: alu, patterns, hold: { op1: 0 } });
    const after = await api.run({ kind: 'generate', netlist: alu, after: first.id, hold: { op1: 0 } });
    expect(result.faults.detected).toBeGreaterThan(first.result.faults.detected);
    expect([after.result.faults, after.result.patterns]).toEqual([result.faults, result.generation.added]);
    const [heading, ...rows] = `${await download(after, 'csv')}`
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(new Set(rows.map((row) => row[heading.indexOf('op1')]))).toEqual(new Set(['0']));
  });

  it.each(['stil', 'test', 'csv'])('reads back from %s to the same coverage', async (format) => {
    for (const [netlist, options] of [
      [alu, {}],
      [scan, {}],
      [scan, { hold: { spare: 'X' }, ignoreOutputs: ['spare/D', 'y'] }],
    ]) {
      const job = await api.run({ kind: 'generate', netlist, ...options });
      const again = await api.run({
        netlist,
        patterns: await api.upload('patterns', await download(job, format)),
      });
      expect([detectedIn(again), again.result.mismatches.total]).toEqual([detectedIn(job), 0]);
    }
  });

  it.each([
    [{ hold: { nothing: 1 } }, /Cannot hold/],
    [{ ignoreOutputs: ['nothing'] }, /Cannot ignore/],
    [{ onlyNew: true }, /there are none/],
    [{ faultModel: 'transition' }, /stuck-at/],
    [{ mode: 'sequential' }, /scan/],
    [{ conflicts: -1 }, /conflicts/],
  ])('refuses %j at once', async (fields, detail) => {
    const { status, body } = await api.call('POST', '/v1/jobs', {
      kind: 'generate',
      netlist: alu,
      ...fields,
    });
    expect([status, body.detail]).toEqual([400, expect.stringMatching(detail)]);
  });
});

it('a compact job gives a shorter set with the same N-detect coverage', async () => {
  const request = { netlist: scan, patterns: { random: { count: 3000 } }, hold: { rstn: 1 }, nDetect: 3 };
  const [whole, { result }] = [await api.run(request), await api.run({ kind: 'compact', ...request })];
  const again = await api.run({ netlist: scan, patterns: result.patternSet, nDetect: 3 });
  expect([result.nDetect, again.result.nDetect]).toEqual([whole.result.nDetect, whole.result.nDetect]);
  expect(result.compaction).toEqual({
    given: 3000,
    kept: expect.objectContaining({ length: again.result.patterns }),
  });
  expect(result.patterns).toBeLessThan(30);
});

describe('the commands', () => {
  it.each([
    ['generate', generateCommand],
    ['compact', compactCommand],
  ])('%s has a flag for each field', (name, command) => {
    const { kind, netlist, patterns, faultModel, ...fields } = JOB_SCHEMAS[name].request.properties;
    const flags = command.options.map((flag) => flag.attributeName());
    expect(
      Object.keys(fields).filter((field) => !flags.includes(field) && !flags.includes(field.slice(0, -1))),
    ).toEqual([]);
  });

  it.each([
    ['generate c.bench --seed 5', /Efficiency +100.00 %[\s\S]*1 redundant, 0 aborted/],
    ['compact c.bench --exhaustive', /from 8 patterns/],
  ])('%s writes the same file here and through a server', async (line, summary) => {
    const cwd = workspace({ 'c.bench': CONSENSUS });
    const local = await faultline(`${line} --write-patterns a.stil --min-coverage 95`, { cwd });
    const remote = await faultline(`${line} --write-patterns b.stil --json --server ${api.url}`, { cwd });
    expect([local.status, local.stdout, remote.status]).toEqual([1, expect.stringMatching(summary), 0]);
    expect(JSON.parse(remote.stdout).faults.detected).toBe(34);
    expect(readFileSync(join(cwd, 'a.stil'), 'utf8')).toBe(readFileSync(join(cwd, 'b.stil'), 'utf8'));
  });

  it.each([
    ['compact examples/alu4.bench', /Give a pattern file/],
    ['compact examples/alu4.bench --random 9 --mode sequential', /scan patterns/],
    ['generate examples/alu4.bench --launch-on-capture', /no launch frame/],
  ])('%s is refused', async (line, message) => {
    expect(await faultline(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

/** Generates for a design, and runs the testbench on it, and on it with each `[text, replacement]`. */
async function inIcarus(design, models, faults) {
  const library = await api.upload('libraries', models);
  const netlist = (await api.call('POST', `/v1/netlists?library=${library}`, design)).body.id;
  const job = await api.run({ kind: 'generate', netlist });
  const again = await api.run({
    netlist,
    patterns: await api.upload('patterns', await download(job, 'stil')),
  });
  expect(detectedIn(again)).toEqual(detectedIn(job));
  const cwd = workspace({ 'bench.v': await download(job, 'verilog'), 'cells.v': models });
  return [['', ''], ...faults].map(([text, replacement]) => {
    writeFileSync(join(cwd, 'design.v'), design.replace(text, replacement));
    // Without this macro, Nangate's scan cells drive their own enable pins.
    const compiled = spawnSync(
      'iverilog',
      ['-DTETRAMAX', '-s', 'faultline_testbench', 'bench.v', 'design.v', 'cells.v'],
      { cwd, encoding: 'utf8' },
    );
    expect(compiled.status, compiled.stderr).toBe(0);
    return /PASS|FAIL/.exec(spawnSync('vvp', ['a.out'], { cwd, encoding: 'utf8' }).stdout)?.[0];
  });
}

describe.skipIf(!isInstalled('iverilog'))(
  'the testbench passes in Icarus Verilog, and fails with a fault,',
  () => {
    it('for a scan design with a reset', async () => {
      const models = `
      module BUF_X1(input A, output Z); buf (Z, A); endmodule
      module INV_X1(input A, output ZN); not (ZN, A); endmodule
      module AND2_X1(input A1, A2, output ZN); and (ZN, A1, A2); endmodule
      module XOR2_X1(input A, B, output Z); xor (Z, A, B); endmodule
      module DFF_X1(input D, CK, output reg Q); always @(posedge CK) Q <= D; endmodule
      module SDFFR_X1(input D, SI, SE, RN, CK, output reg Q, output QN);
        always @(posedge CK or negedge RN) if (!RN) Q <= 0; else Q <= SE ? SI : D;
        not (QN, Q);
      endmodule`;
      const faults = [
        ['.A2(q0)', ".A2(1'b1)"],
        ['.A1(q1)', ".A1(1'b0)"],
        ['.RN(rstn)', ".RN(1'b1)"],
        ['.SE(shift)', ".SE(1'b1)"],
      ];
      expect(await inIcarus(SCAN_DESIGN, models, faults)).toEqual(['PASS', 'FAIL', 'FAIL', 'FAIL', 'FAIL']);
    });

    describeCorpus('for mapped', () => {
      it('s208', async () => {
        const [design, models] = [
          'patterns/fan-atpg/s208.v',
          'mapped/nangate45/NangateOpenCellLibrary.v',
        ].map((name) => readFileSync(corpusPath(name), 'utf8'));
        expect(await inIcarus(design, models, [[/\.A2\(\w+\)/, ".A2(1'b1)"]])).toEqual(['PASS', 'FAIL']);
      });
    });
  },
);
