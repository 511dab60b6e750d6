import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GradeResult } from '../../src/analysis/grading/summary.ts';
import { readNetlist } from '../../src/formats/netlists/index.ts';
import { InputFile } from '../../src/formats/text.ts';
import type { SimulateRequest } from '../../src/jobs/kinds/simulate.schema.ts';
import { LocalRunner } from '../../src/jobs/local.ts';
import { columnNames, type Netlist } from '../../src/netlist/netlist.ts';
import { patternText } from '../../src/patterns/bit-matrix.ts';
import { materialise } from '../../src/patterns/source.ts';
import { median } from '../figures.ts';

export interface Settings {
  baseline?: string;
  fsim?: string;
  hope?: string;
  corpus: string;
  /** For scratch files. */
  folder: string;
  runs: number;
  threads: number;
  /** Narrows every section to these. */
  circuits?: string[];
}

export const PATTERNS = 10_000;
export const RANDOM = { random: { count: PATTERNS, seed: 1 } };

/** The circuits that the targets' means are taken over. */
export const LARGE = ['s38417', 'b14_C', 'b15_C', 'b17_C', 'b18_comb_atpgls'];

/** Either thread may lead a job, and each compiles its own JavaScript as it goes. */
const WARM_UP_ROUNDS = 3;
const FOLDERS = ['iscas85', 'iscas89', 'itc99', 'bench-variants', 'aiger/epfl', 'aiger/iwls05'];
const EXTENSIONS = ['.bench', '.bench.gz', '.aig', '.aig.gz'];

/** A corpus circuit, unpacked. */
export interface Circuit {
  name: string;
  path: string;
  netlist: Netlist;
}

/** The files and the running simulator that the sections share. */
export class Workbench {
  readonly settings: Settings;
  private runner?: LocalRunner;
  private readonly ids = new Map<string, string>();

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Loads each circuit in turn, with fresh threads for each, so that none runs in another's garbage. */
  async *each(names: string[]): AsyncGenerator<Circuit> {
    const { corpus, folder, circuits = names } = this.settings;
    for (const name of names.filter((each) => circuits.includes(each))) {
      const found = FOLDERS.flatMap((place) => EXTENSIONS.map((end) => join(corpus, place, name + end))).find(
        existsSync,
      );
      if (!found) throw new Error(`${name} is not in the corpus at ${corpus}.`);
      const file = new InputFile(readFileSync(found));
      const path = join(folder, name + (found.includes('.aig') ? '.aig' : '.bench'));
      writeFileSync(path, file.bytes);
      yield { name, path, netlist: readNetlist(file).netlist };
      await this.close();
    }
  }

  /** Writes the patterns of `RANDOM` as plain rows, or numbered as the Atalanta tools read them. */
  patternFile({ name, netlist }: Circuit, format: 'txt' | 'test'): string {
    const bits = materialise({ kind: 'random', ...RANDOM.random, columns: columnNames(netlist).length });
    const rows = Array.from(
      { length: PATTERNS },
      (_, p) => `${format === 'test' ? `${p + 1}: ` : ''}${patternText(bits, p)}\n`,
    );
    const path = join(this.settings.folder, `${name}.${format}`);
    writeFileSync(path, rows.join(''));
    return path;
  }

  /** Runs a job as a server would. The patterns are a file, or by default `RANDOM`. */
  async grade({ path }: Circuit, request: Partial<SimulateRequest> = {}): Promise<GradeResult> {
    this.runner ??= new LocalRunner({ threads: this.settings.threads });
    const { runner, ids } = this;
    const idOf = (kind: 'netlist' | 'patterns', file: string): string =>
      ids.set(file, ids.get(file) ?? runner.add(kind, file)).get(file) as string;
    const { patterns = RANDOM } = request;
    const job = {
      ...request,
      netlist: idOf('netlist', path),
      patterns: typeof patterns === 'string' ? idOf('patterns', patterns) : patterns,
    };
    return (await runner.run(job)).result as GradeResult;
  }

  /** The `simulateMs` of a job. */
  timed(circuit: Circuit, request: Partial<SimulateRequest>): () => Promise<number> {
    return async () => (await this.grade(circuit, request)).timing.simulateMs;
  }

  /** Runs the contestants in turn, round after round, and gives each one's median. The first few only warm up. */
  async race<Name extends string>(
    contestants: Record<Name, () => number | Promise<number>>,
    rounds = this.settings.runs,
  ): Promise<Record<Name, number>> {
    const entries = Object.entries<() => number | Promise<number>>(contestants).map(([name, run]) => ({
      name,
      run,
      times: [] as number[],
    }));
    for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++)
      for (const { run, times } of entries) times.push(await run());
    return Object.fromEntries(
      entries.map(({ name, times }) => [name, median(times.slice(WARM_UP_ROUNDS))]),
    ) as Record<Name, number>;
  }

  async close(): Promise<void> {
    await this.runner?.close();
    this.runner = undefined;
    this.ids.clear();
  }
}
