/** What each *module*, one output of a cell without storage, had at its inputs whenever that output was critical. */
import { popcount } from '../../common/arrays.ts';
import { Probe } from '../../engine/probe.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { type FaultSet, faultCode } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import type { Design } from '../../model/design.ts';
import { type Netlist, OPEN, outputIndex, typeOf } from '../../netlist/netlist.ts';
import { type DictionaryBlock, type TabledJob, withDictionary } from '../dictionary/dictionary.ts';
import { spansOf } from '../dictionary/origins.ts';
import { BLOCK_PATTERNS, forEachBit } from '../dictionary/response.ts';
import { simulateFaults } from '../grading/simulate.ts';
import { BlockEvidence, byOrigin } from './compare.ts';
import { appliedSpan, type Evidence, namesOutputs } from './evidence.ts';
import { withinReach } from './reach.ts';

/** For each vector, such as `1011` in the order of the cell's inputs: the failing and the passing patterns that applied it. */
export type LocalVectors = Map<string, { failing: number; passing: number }>;

export type Subject = Pick<TabledJob, 'design' | 'stimulus'>;

/** The patterns whose table is in memory at once. */
const STRETCH = 4 * BLOCK_PATTERNS;

/** By the module's site. Where outputs are logged, a failing pattern counts only if flipping the module gives just those. */
export function localVectors(
  { design, stimulus }: Subject,
  evidence: Evidence,
  crew?: Crew,
): Map<number, LocalVectors> {
  const all = moduleSites(design.netlist);
  const subject = { design, stimulus, request: {} };
  const listed = (codes: Int32Array): FaultSet => ({ model: 'stuck-at', list: 'modules', codes });
  const reaching = withinReach(
    { ...subject, faults: listed(all.map((site) => faultCode(site, 0))) },
    evidence,
    Int32Array.from(all.keys()),
  );
  const sites = reaching.map((position) => all[position]);
  // Faults 2m and 2m + 1 are module m's, and it is critical where either is detected.
  const faults = listed(
    new Int32Array(2 * sites.length).map((_, fault) => faultCode(sites[fault >> 1], fault & 1)),
  );
  const stuckLow = sites.map((_, module) => 2 * module);
  const found = Array.from(sites, (): LocalVectors => new Map());
  const probe = new Probe(design.model, stimulus, { blockPatterns: BLOCK_PATTERNS });
  try {
    for (const range of spansOf(appliedSpan(evidence, stimulus.source.count), STRETCH)) {
      const outcome = simulateFaults(design, stimulus, faults, { detail: 'table', range }, crew);
      withDictionary({ ...subject, faults, outcome }, crew, (dictionary) => {
        const modules = byOrigin(stuckLow, dictionary.originOf);
        for (const block of dictionary.blocks(stuckLow, range)) {
          probe.load(block.first);
          const outcomes = outcomesIn(block, evidence, dictionary.originOf);
          for (const module of modules) {
            const { failing, passing } = outcomes(module);
            const inputs = inputValues(design, probe, sites[module]);
            count(found[module], 'failing', failing, inputs);
            count(found[module], 'passing', passing, inputs);
          }
        }
      });
    }
  } finally {
    probe.close();
  }
  return new Map(found.map((vectors, module) => [sites[module], vectors]));
}

function moduleSites(netlist: Netlist): Int32Array {
  const isModule = (pin: number): boolean =>
    outputIndex(netlist, pin) >= 0 && typeOf(netlist, netlist.pinCell[pin]).storage.length === 0;
  return sitesOf(netlist).ofPin.filter((site, pin) => site >= 0 && isModule(pin));
}

/** Gives the failing and the passing patterns under which a module is critical. It is quickest with one origin's together. */
function outcomesIn(
  block: DictionaryBlock,
  evidence: Evidence,
  originOf: Int32Array,
): (module: number) => Record<'failing' | 'passing', Uint32Array> {
  const seen = new BlockEvidence(evidence, block);
  const byOutput = namesOutputs(evidence);
  let compared = -1;
  return (module) => {
    const [low, high] = [block.row(2 * module), block.row(2 * module + 1)];
    const critical = seen.applied.map((bits, word) => bits & ((low?.[word] ?? 0) | (high?.[word] ?? 0)));
    const failing = critical.map((bits, word) => bits & seen.failing[word]);
    if (byOutput) {
      forEachBit(failing, (pattern) => {
        if (compared !== originOf[2 * module]) seen.compare(block.shared(originOf[2 * module]));
        compared = originOf[2 * module];
        const isSame = seen.explained[pattern] === seen.logged[pattern] && seen.mispredicted[pattern] === 0;
        if (!isSame) failing[pattern >> 5] &= ~(1 << pattern);
      });
    }
    return { failing, passing: critical.map((bits, word) => bits & ~seen.failing[word]) };
  };
}

/** For each input of a site's cell, the patterns under which it is 0, and 1. */
function inputValues({ netlist, model }: Design, probe: Probe, site: number): Uint32Array[][] {
  const cell = netlist.pinCell[sitesOf(netlist).pin[site]];
  return typeOf(netlist, cell).inputs.map((_, pin) => {
    const net = netlist.pinNet[netlist.pinStart[cell] + pin];
    return [1, 0].map((inverted) =>
      net === OPEN ? new Uint32Array(probe.words) : probe.isTrue(model.netLiteral[net] ^ inverted),
    );
  });
}

/** Splits the patterns input by input, so that the work goes with the distinct vectors and not with the patterns. */
function count(
  vectors: LocalVectors,
  outcome: 'failing' | 'passing',
  all: Uint32Array,
  inputs: Uint32Array[][],
): void {
  let parts = [{ vector: '', patterns: all }].filter(({ patterns }) => patterns.some(Boolean));
  for (const [zero, one] of inputs) {
    parts = parts
      .flatMap(({ vector, patterns }) => [
        { vector: `${vector}0`, patterns: patterns.map((bits, word) => bits & zero[word]) },
        { vector: `${vector}1`, patterns: patterns.map((bits, word) => bits & one[word]) },
        { vector: `${vector}X`, patterns: patterns.map((bits, word) => bits & ~(zero[word] | one[word])) },
      ])
      .filter(({ patterns }) => patterns.some(Boolean));
  }
  for (const { vector, patterns } of parts) {
    const counts = vectors.get(vector) ?? { failing: 0, passing: 0 };
    counts[outcome] += patterns.reduce((sum, bits) => sum + popcount(bits), 0);
    vectors.set(vector, counts);
  }
}
