import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { addSettings, DEFAULTS, settingsOf } from '../../src/cli/settings.ts';
import { faultline, MAIN, start, workspace } from '../support/cli.ts';
import { ALU, endless } from '../support/server.ts';

async function serve(cwd, args, env = {}) {
  const server = start(process.execPath, [MAIN, 'serve', '--threads', '1', ...args], { cwd, env });
  const url = await vi.waitFor(
    () => /(http:\S+)\/docs\n.*simulations\n/.exec(server.output.stdout)[1],
    30_000,
  );
  return { ...server, url };
}

const post = async (url, body) => (await fetch(url, { method: 'POST', body })).json();

describe('serve', () => {
  it('prints a curl line that grades a circuit, and logs in JSON', async () => {
    const cwd = workspace();
    const { child, output, ended } = await serve(cwd, ['--port', '0'], { FAULTLINE_TOKENS: 'secret' });
    const curl = start('sh', ['-c', /curl .*/.exec(output.stdout)[0]], {
      cwd,
      env: { FAULTLINE_TOKEN: 'secret' },
    });
    const job = JSON.parse((await curl.ended).stdout);
    expect(job.result.faults.coverage).toBeGreaterThan(90);
    child.kill('SIGTERM');
    const { status, stderr } = await ended;
    expect(status).toBe(0);
    expect(
      stderr
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toContainEqual(expect.objectContaining({ jobId: job.id, path: '/v1/simulations' }));
  });

  it('drains on SIGTERM, and answers those who wait', async () => {
    const cwd = workspace();
    const first = await serve(cwd, ['--port', '0', '--drain-seconds', '0.5']);
    const netlist = (await post(`${first.url}/v1/netlists`, ALU)).id;
    const waiting = post(`${first.url}/v1/jobs?wait=100`, JSON.stringify(endless(netlist)));
    const jobs = async (state) => (await (await fetch(`${first.url}/v1/jobs?state=${state}`)).json()).total;
    await vi.waitFor(async () => expect(await jobs('running')).toBe(1), 30_000);

    first.child.kill('SIGTERM');
    await vi.waitFor(async () => expect((await fetch(`${first.url}/readyz`)).status).toBe(503), 30_000);
    expect(await waiting).toMatchObject({ state: 'queued' });
    expect((await first.ended).status).toBe(0);
  });

  it('does not start beyond loopback with no token, or on a port that is taken', async () => {
    const open = await faultline('serve --host 0.0.0.0 --port 0', {
      cwd: workspace(),
      env: { FAULTLINE_ALLOW_ANONYMOUS: 'false' },
    });
    expect(open).toMatchObject({ status: 2, stderr: expect.stringContaining('--allow-anonymous') });
    const { url } = await serve(workspace(), ['--port', '0']);
    const taken = await faultline(`serve --threads 1 --port ${new URL(url).port}`, { cwd: workspace() });
    expect(taken).toMatchObject({ status: 3, stderr: expect.stringContaining('it is in use') });
  });
});

describe('a setting', () => {
  afterEach(() => vi.unstubAllEnvs());
  const read = (args, env = {}) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(`FAULTLINE_${name}`, value);
    return settingsOf(addSettings(new Command()).parse(args, { from: 'user' }));
  };

  it('comes from its flag, its variable or its default', () => {
    const env = { PORT: '1', MAX_UPLOAD_BYTES: '1.5K', TOKENS: 'a, b', ALLOW_ANONYMOUS: 'true', HOST: '' };
    expect(read(['--port', '0', '--max-gates', '1e6'], env)).toEqual({
      ...DEFAULTS,
      port: 0,
      maxGates: 1e6,
      maxUploadBytes: 1536,
      tokens: ['a', 'b'],
      allowAnonymous: true,
    });
  });

  it.each([
    ['PORT', '80a'],
    ['THREADS', '0'],
    ['CACHE_BYTES', '5X'],
    ['ALLOW_ANONYMOUS', 'maybe'],
    ['TOKENS', ','],
  ])('%s cannot be %s', (name, value) => {
    expect(() => read([], { [name]: value })).toThrow(`FAULTLINE_${name} is invalid. It must be`);
  });

  it('stands in the manual, with its default', () => {
    const rows = [
      ...readFileSync('docs/cli.md', 'utf8')
        .split('\n## serve')[1]
        .matchAll(/^\| `(--[a-z-]+)` \| ?(.*?) \|/gm),
    ];
    expect(rows.map(([, flag]) => flag)).toEqual(addSettings(new Command()).options.map(({ long }) => long));
    // A default in words depends on the machine.
    const stated = rows
      .filter(([, , value]) => /^\S+$/.test(value))
      .flatMap(([, flag, value]) => [flag, value]);
    expect(read(stated)).toEqual(DEFAULTS);
  });
});
