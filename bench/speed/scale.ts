/** Very large circuits, and how cost grows with the circuit and with the patterns. Each run is a cold process. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomStream } from '../../src/patterns/random.ts';
import { agree, figure, printTable } from '../figures.ts';
import { faultlineRun } from './programs.ts';
import { PATTERNS, type Workbench } from './workbench.ts';

export async function scale(bench: Workbench): Promise<void> {
  await largeCircuits(bench);
  await growth(bench);
}

async function largeCircuits(bench: Workbench): Promise<void> {
  const { folder, threads } = bench.settings;
  const row = async (name: string, path: string): Promise<(string | number)[]> => {
    const { faults, timing, peakMb } = await faultlineRun([path, '--random', `${PATTERNS}`], threads);
    return [name, faults.total, timing.compileMs, timing.simulateMs, peakMb];
  };
  const generated = join(folder, 'generated.bench');
  writeFileSync(generated, generatedCircuit(1_000_000));
  const rows = [await row('generated, 1,000,000 gates', generated)];
  for await (const { name, path } of bench.each(['leon3mp', 'hyp'])) rows.push(await row(name, path));
  printTable(
    `Large circuits at coverage, ${figure(PATTERNS)} random patterns, one run`,
    ['circuit', 'faults', 'read and compile, ms', 'simulate, ms', 'peak MiB'],
    rows,
  );
}

async function growth(bench: Workbench): Promise<void> {
  const rows = [];
  for await (const circuit of bench.each(['b17_C'])) {
    const tenfold = { ...circuit, path: join(bench.settings.folder, 'tenfold.bench') };
    writeFileSync(tenfold.path, copiesOf(readFileSync(circuit.path, 'utf8'), 10));
    agree(
      'Ten copies and ten times the faults',
      10 * (await bench.grade(circuit)).faults.total,
      (await bench.grade(tenfold)).faults.total,
    );
    for (const detail of ['coverage', 'counts'] as const) {
      const { once, copies, patterns } = await bench.race({
        once: bench.timed(circuit, { detail }),
        copies: bench.timed(tenfold, { detail }),
        patterns: bench.timed(circuit, { detail, patterns: { random: { count: 10 * PATTERNS } } }),
      });
      const peak = async (count: number): Promise<number> =>
        (
          await faultlineRun(
            [circuit.path, '--random', `${count}`, '--detail', detail],
            bench.settings.threads,
          )
        ).peakMb;
      rows.push([
        `${circuit.name}, ${detail}`,
        copies / once,
        patterns / once,
        await peak(PATTERNS),
        await peak(100 * PATTERNS),
      ]);
    }
  }
  printTable(
    'Growth',
    [
      'job',
      'time, ten copies',
      'time, ten times the patterns',
      'peak MiB',
      'peak MiB, 100 times the patterns',
    ],
    rows,
  );
}

function copiesOf(text: string, copies: number): string {
  const plain = text.replace(/#.*/g, '');
  // A net's name is a word that no bracket follows.
  return Array.from({ length: copies }, (_, copy) =>
    plain.replace(/[^\s=(),]+(?![^\s=),]*\()/g, `$&_${copy}`),
  ).join('\n');
}

/** One connected design: stages of reconvergent logic, each reading its own flip-flops and some of any other's. */
function generatedCircuit(gates: number): string {
  const [STAGE_GATES, STAGE_STATE, WINDOW] = [2000, 100, 150];
  const KINDS = ['NAND', 'NOR', 'AND', 'OR', 'NAND', 'NOR', 'XOR', 'NOT'];
  const stages = gates / STAGE_GATES;
  const random = randomStream(1);
  const below = (count: number): number => Math.floor(random() * count);
  const lines: string[] = [];
  for (let stage = 0; stage < stages; stage++) {
    const nets = [`in${stage}`];
    for (let bit = 0; bit < STAGE_STATE; bit++) nets.push(`q${stage}_${bit}`, `q${below(stages)}_${bit}`);
    const unread = new Set(nets);
    const read = (preferUnread: boolean): string => {
      const [oldest] = unread;
      const net =
        preferUnread && unread.size > STAGE_STATE
          ? oldest
          : nets[nets.length - 1 - below(random() < 0.7 ? WINDOW : nets.length)];
      unread.delete(net);
      return net;
    };
    for (let gate = 0; gate < STAGE_GATES; gate++) {
      const kind = KINDS[below(KINDS.length)];
      const inputs = Array.from({ length: kind === 'NOT' ? 1 : 2 + Number(random() < 0.2) }, (_, pin) =>
        read(pin === 0),
      );
      const name = `g${stage}_${gate}`;
      lines.push(`${name} = ${kind}(${inputs})`);
      nets.push(name);
      unread.add(name);
    }
    const ends = [...unread];
    for (let bit = 0; bit < STAGE_STATE; bit++)
      lines.push(`q${stage}_${bit} = DFF(${ends.pop() ?? read(false)})`);
    lines.push(`INPUT(in${stage})`, ...ends.map((net) => `OUTPUT(${net})`));
  }
  return lines.join('\n');
}
