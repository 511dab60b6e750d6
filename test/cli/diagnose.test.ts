import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { faultline, workspace } from '../support/cli.ts';
import { startServer } from '../support/server.ts';

const FILES = {
  'fork.bench': 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = AND(a, b)\n',
  'fork.patterns': '00\n11\n',
  'one.log': '1 y\n1 z\n',
  'two.log': '0 y\n1 z\n',
  'z.log': '1 z\n',
  'and.csv': 'cell,defect,vectors\nAND2,open,11\nAND2,short,11 10\nAND2,dead,11 00\n',
  'bad.log': '1 y\n1 w\n',
};
const DIAGNOSE = 'diagnose fork.bench fork.patterns';
const run = (args) => faultline(args, { cwd: workspace(FILES) });

it('diagnoses several chips from one simulation', async () => {
  const { status, stdout } = await run(`${DIAGNOSE} --log one.log --log two.log`);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^one.log: 1 of 2 patterns failed, with 2 failures.\n1 fault matches exactly.\n.*\n +1 +a\/PI +sa0 /,
  );
  expect(stdout).toMatch(
    /two.log: .*\nNo fault matches exactly.\n[\s\S]*Covering set: .* \+ .* with 0 failures left/,
  );
});

it('diagnoses modules, and traces a failure back', async () => {
  expect((await run(`${DIAGNOSE} --log two.log --modules`)).stdout).toMatch(
    /No cell explains[\s\S]* z\/O +AND +firm +1 +0 +11/,
  );
  expect((await run(`${DIAGNOSE} --backtrace 1:z`)).stdout).toMatch(
    /keeps 3 of 3 nodes[\s\S]*b\/PI +sa0 +z\/PO +yes/,
  );
});

it("takes a defect file as the suspects, or as the cells' library", async () => {
  const { stdout } = await run(`${DIAGNOSE} --log z.log --defects and.csv --json`);
  expect(JSON.parse(stdout).candidates.map(({ type }) => type)).toEqual(['open', 'short']);
  const { modules } = JSON.parse(
    (await run(`${DIAGNOSE} --log z.log --defects and.csv --modules --json`)).stdout,
  );
  expect(modules).toMatchObject([{ site: 'z/O', defects: ['open', 'short'], separatingVectors: ['10'] }]);
});

it('gives the same from a job on a server', async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const [netlist, patterns] = [
    await server.upload('netlists', FILES['fork.bench']),
    await server.upload('patterns', FILES['fork.patterns']),
  ];
  const { id } = await server.run({ netlist, patterns, detail: 'responses' });
  const remote = await run(`diagnose --server ${server.url} --job ${id} --log two.log --json`);
  expect(JSON.parse(remote.stdout).cover.unexplained).toBe(0);
  expect(remote).toEqual(await run(`${DIAGNOSE} --log two.log --json`));
});

it.each([
  [`${DIAGNOSE} --log bad.log`, /^bad.log:2: "w" is no observation point/],
  [DIAGNOSE, /Give a fail log/],
  ['diagnose --log one.log', /either a netlist/],
])('refuses %s', async (args, stderr) => {
  expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(stderr) });
});

it('writes a dictionary and a tree from run', async () => {
  const cwd = workspace(FILES);
  await faultline('run fork.bench fork.patterns --write-dictionary fork.dict --write-tree tree.csv', { cwd });
  expect(readFileSync(join(cwd, 'fork.dict'), 'utf8')).toMatch(/^test {4}1: 00 10 /);
  expect(readFileSync(join(cwd, 'tree.csv'), 'utf8')).toMatch(/^node,depth,suspects,pattern,pass,fail/);
});

it('reports diagnosability', async () => {
  const { stdout } = await run('diagnosability fork.bench --failing y --failing z');
  expect(stdout).toMatch(/^2 outputs split 3 blocks into 3 groups[\s\S]*1 group reaches[\s\S]*2 +a\/PI/);
});
