/** Runs the commands that the manual shows, page by page and in their order, against a real server. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { faultline, MAIN, start, workspace } from '../support/cli.ts';
import { startServer } from '../support/server.ts';

const PAGES = [
  'README.md',
  'docs/api.md',
  'docs/bist.md',
  'docs/generation.md',
  'docs/cli.md',
  'docs/diagnosis.md',
  'docs/fault-models.md',
  'docs/report.md',
  'docs/sequential.md',
  'docs/testability.md',
];

/** Commands that install, test or start something. The test's own server stands in for theirs. */
const SET_UP = /^(\w+=\S+ )*(npm|git|cd|docker|(npx )?faultline (serve|worker))\b/;

/** A line fails with any request that is refused, unless it ends in a comment with that status. */
const PRELUDE = `set -eo pipefail
npx() { "$@"; }
curl() {
  command curl --dump-header .headers "$@"
  local status=$(grep ^HTTP/ .headers | tail -1 | cut -d' ' -f2)
  [[ $status == \${expected:-2??} ]] || { echo "curl $*: status $status" >&2; return 1; }
}
jq() { command jq --exit-status "$@"; }`;

const has = (...programs) => programs.every((program) => !spawnSync(program, ['--version']).error);
const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`(?:${language})\n(.*?)^\`\`\``, 'gms'))].map(
    ([, code]) => code,
  );

const api = await startServer();
afterAll(() => api.close());

/** A directory that looks as if the package were installed in it. */
function installed() {
  const cwd = workspace();
  for (const folder of ['bin', 'node_modules']) mkdirSync(join(cwd, folder));
  symlinkSync(MAIN, join(cwd, 'bin/faultline'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/faultline'));
  return { cwd, env: { PATH: join(cwd, 'bin') + delimiter + process.env.PATH } };
}

async function output(program, args, options = installed()) {
  const { status, stdout, stderr } = await start(program, args, options).ended;
  expect(status, stderr).toBe(0);
  return stdout;
}

describe.skipIf(!has('bash', 'curl', 'jq'))('the shell commands', () => {
  it.each(PAGES)('of %s work', async (page) => {
    const lines = blocksOf(page, 'sh|bash')
      .join('')
      .replaceAll('\\\n', '')
      .replace(/(http:\/\/)?(localhost|127\.0\.0\.1):8080/g, api.url)
      .split('\n')
      .filter((line) => line && !SET_UP.test(line))
      .map((line) => line.replace(/^(.*)# (\d{3})$/, '(expected=$2; $1)'));
    expect(lines).not.toEqual([]);
    await output('bash', ['-c', [PRELUDE, ...lines].join('\n')]);
  });
});

it.for(PAGES.flatMap((page) => blocksOf(page, 'js').map((code) => [page, code])))(
  'the program in %s works',
  async ([, code]) => {
    expect(await output(process.execPath, ['--input-type=module', '--eval', code])).toMatch(/\d/);
  },
);

describe('the example', () => {
  const files = ['examples/alu4.bench', 'examples/alu4.patterns'];
  const result = async (...args) => JSON.parse((await faultline(['run', '--json', ...args])).stdout);

  it.skipIf(!has('curl', 'jq'))('in shell lists what is missed, and tops it up', async () => {
    const { faults } = await result(...files);
    const lines = (await output('sh', ['examples/grade.sh', ...files, api.url])).trimEnd().split('\n');
    expect(Number(lines[0].split(': ')[1])).toBe(faults.coverage);
    expect(lines.filter((line) => line.includes(',undetected,'))).toHaveLength(faults.undetected);
    expect(Number(lines.at(-1).split(': ')[1])).toBeGreaterThan(faults.coverage);
  });

  it.skipIf(!has('python3'))('in Python finds essential patterns', async () => {
    const printed = await output('python3', ['examples/essential_patterns.py', ...files, api.url]);
    expect(printed).toContain(`coverage: ${(await result(...files)).collapsed.coverage}\n`);
    expect(printed).toMatch(/^pattern \d+ alone detects [1-9]/m);
  });

  it('in JavaScript grades in its own process', async () => {
    const { faults } = await result(files[0], '--random', '1000');
    expect(await output(process.execPath, ['examples/in-process.js'])).toContain(
      `coverage: ${faults.coverage}\n`,
    );
  });
});
