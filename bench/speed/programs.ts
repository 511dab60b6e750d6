/** Runs faultline's command and the peers as processes of their own. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { GradeResult } from '../../src/analysis/grading/summary.ts';
import { flipFlopsOf, type Netlist, readersOf, typeOf } from '../../src/netlist/netlist.ts';
import type { Launch, Launched } from './launcher.ts';
import type { Circuit } from './workbench.ts';

export interface Finished {
  output: string;
  wallMs: number;
  /** NaN where GNU time is not installed. */
  peakMb: number;
}

const GNU_TIME = '/usr/bin/time';
const FAULTLINE = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

const launcher = fork(fileURLToPath(new URL('launcher.ts', import.meta.url)));
launcher.unref();
launcher.channel?.unref();

/** The peers' exit statuses mean nothing, so the callers look at the output. */
async function execute(command: string[], cwd?: string): Promise<Finished> {
  const measured = process.platform === 'linux' && existsSync(GNU_TIME) ? [GNU_TIME, '-f', 'peak %M'] : [];
  launcher.channel?.ref();
  launcher.send({ command: [...measured, ...command], cwd } satisfies Launch);
  const [{ stdout, stderr, wallMs }] = (await once(launcher, 'message')) as Launched[];
  launcher.channel?.unref();
  if (!stdout) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return { output: stdout, wallMs, peakMb: Number(/peak (\d+)\s*$/.exec(stderr)?.[1]) / 1024 };
}

export async function faultlineRun(args: string[], threads: number): Promise<Finished & GradeResult> {
  const finished = await execute([
    process.execPath,
    FAULTLINE,
    'run',
    ...args,
    '--threads',
    `${threads}`,
    '--json',
  ]);
  return { ...finished, ...JSON.parse(finished.output) };
}

export async function baselineRun(
  program: string,
  netlist: string,
  patterns: string,
): Promise<Finished & Record<'faults' | 'detected' | 'detections' | 'simulateMs', number>> {
  const finished = await execute([program, netlist, patterns]);
  return { ...finished, ...JSON.parse(finished.output) };
}

/** FSIM or HOPE. Their printed time is taken as it is: build them so that it is in true seconds. */
export async function peerRun(
  program: string,
  netlist: string,
  patterns: string,
  flags: string[] = [],
): Promise<Finished & Record<'detected' | 'simulateMs', number>> {
  const finished = await execute([program, ...flags, '-t', patterns, netlist], dirname(netlist));
  const printed = (label: string): number => {
    const found = new RegExp(`${label}\\s*:\\s*([\\d.]+)`).exec(finished.output);
    if (!found) throw new Error(`${program} printed no "${label}": ${finished.output.slice(-300)}`);
    return Number(found[1]);
  };
  return {
    ...finished,
    detected: printed('Number of detected faults'),
    simulateMs: 1000 * printed('Fault simulation'),
  };
}

/** The circuit as FSIM takes it: flip-flops cut into ports, and every unread net made an output. */
export function forPeers(circuit: Circuit): Circuit {
  const { netlist } = circuit;
  const path = circuit.path.replace(/\.bench$/, '-cut.bench');
  writeFileSync(path, [...cutLines(netlist)].join(''));
  return { ...circuit, path };
}

function* cutLines(netlist: Netlist): Generator<string> {
  const netsOf = (cell: number): number[] => [
    ...netlist.pinNet.subarray(netlist.pinStart[cell], netlist.pinStart[cell + 1]),
  ];
  const state = flipFlopsOf(netlist).map(({ cell }) => netsOf(cell));
  const readers = readersOf(netlist);
  const unread = netlist.netOrder.filter((net) => readers.start[net] === readers.start[net + 1]);
  const inputs = [...netlist.inputs.map(({ net }) => net), ...state.map(([, q]) => q)];
  // FSIM takes the first line for a title.
  yield `# ${netlist.name}\n`;
  for (const net of inputs) yield `INPUT(n${net})\n`;
  for (const net of new Set([
    ...netlist.outputs.map((port) => port.net),
    ...state.map(([d]) => d),
    ...unread,
  ]))
    yield `OUTPUT(n${net})\n`;
  for (let cell = 0; cell < netlist.cellType.length; cell++) {
    const names = netsOf(cell).map((net) => `n${net}`);
    const { name, storage } = typeOf(netlist, cell);
    if (storage.length === 0)
      yield `${names.pop()} = ${name === 'BUF' ? 'BUFF' : name}(${names.join(', ')})\n`;
  }
}
