/**
 * How well and how fast faults are diagnosed. Build first, then:
 *
 *     npx tsx bench/diagnosis.ts accuracy --corpus DIR [--singles 1000] [--multiples 200] [--seed 1]
 *     npx tsx bench/diagnosis.ts speed --corpus DIR [--hope PATH]
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readNetlist } from '../src/formats/netlists/index.ts';
import { readPatterns } from '../src/formats/patterns/index.ts';
import { InputFile } from '../src/formats/text.ts';
import { compileDesign } from '../src/model/design.ts';
import { bindPatterns } from '../src/patterns/bind.ts';
import { measureAccuracy } from './diagnosis-accuracy.ts';
import { reportSpeed } from './diagnosis-speed.ts';

/** Without a pattern file, 1,000 random patterns. */
const CIRCUITS = [
  { name: 'c7552', netlist: 'iscas85/c7552.bench' },
  { name: 's38417', netlist: 'iscas89/s38417.bench' },
  {
    name: 'b15, mapped',
    netlist: 'patterns/tetramax-kyupy/b15_4ig.v',
    patterns: 'patterns/tetramax-kyupy/b15_4ig.sa_rf.stil',
  },
];

const {
  values: flags,
  positionals: [part],
} = parseArgs({
  allowPositionals: true,
  options: {
    corpus: { type: 'string', default: process.env.FAULTLINE_CORPUS ?? '../shared/corpus' },
    hope: { type: 'string' },
    singles: { type: 'string', default: '1000' },
    multiples: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
  },
});

function corpusPath(name: string): string {
  const path = join(flags.corpus, name);
  return existsSync(path) ? path : `${path}.gz`;
}

const corpusFile = (name: string): InputFile => new InputFile(readFileSync(corpusPath(name)));

function reportAccuracy(): void {
  const chips = {
    singles: Number(flags.singles),
    multiples: Number(flags.multiples),
    seed: Number(flags.seed),
  };
  console.log(
    '| Circuit | Patterns | Single: exact | Mean exact matches | Double: first, top five | Bridge: first, top five |',
  );
  console.log('|---|--:|--:|--:|--:|--:|');
  for (const circuit of CIRCUITS) {
    const design = compileDesign(readNetlist(corpusFile(circuit.netlist)).netlist);
    const patterns = circuit.patterns
      ? readPatterns(corpusFile(circuit.patterns)).patterns
      : { random: { count: 1000 } };
    const stimulus = bindPatterns(design.netlist, patterns);
    const { singles, exactMatches, doubles, bridges } = measureAccuracy(design, stimulus, chips);
    const shares = (...percents: number[]): string =>
      percents.map((percent) => `${percent.toFixed(1)} %`).join(', ');
    const cells = [
      circuit.name,
      stimulus.source.count,
      shares(singles),
      exactMatches.toFixed(1),
      shares(...doubles),
      shares(...bridges),
    ];
    console.log(`| ${cells.join(' | ')} |`);
    if (singles < 100 || doubles[1] < 90 || bridges[1] < 90) process.exitCode = 1;
  }
}

if (part === 'accuracy') reportAccuracy();
else if (part === 'speed') await reportSpeed(corpusPath('itc99/b17_C.bench'), flags.hope);
else throw new Error('Say "accuracy" or "speed".');
