/** The records of scan patterns, by tracing each region's root to every observation point. */
import type { Span } from '../../engine/block.ts';
import { Probe } from '../../engine/probe.ts';
import { effectsOf, siteOfCode } from '../../faults/fault-set.ts';
import { type Model, regionCount, regionOfLine } from '../../model/model.ts';
import type { Logic } from '../../netlist/logic.ts';
import { usedBits, wordsFor } from '../../patterns/bit-matrix.ts';
import { type RecordBlock, type RecordSource, spansOf, type Trial } from './origins.ts';
import { BLOCK_PATTERNS, ResponseBuilder } from './response.ts';

export const regionOfSite = (model: Model, site: number): number =>
  regionOfLine(model, model.siteLine[site] >> 1);

export class ScanRecords implements RecordSource {
  readonly originOf: Int32Array;
  readonly stems: number;
  private readonly trial: Trial;
  /** The faults with effects in several regions, by origin less `stems`. */
  private readonly spread: number[] = [];
  private readonly builder: ResponseBuilder;
  private probe?: Probe;
  private loaded = -1;

  constructor(trial: Trial) {
    const { model, faults } = trial;
    this.trial = trial;
    this.stems = regionCount(model);
    this.builder = new ResponseBuilder(Math.max(this.stems, model.sinks.length));
    this.originOf = faults.codes.map((code, fault) => {
      const effects = effectsOf(faults, fault);
      const region = regionOfSite(model, effects?.[0]?.site ?? siteOfCode(code));
      const isSpread = effects?.some(({ site }) => regionOfSite(model, site) !== region);
      return isSpread ? this.stems + this.spread.push(fault) - 1 : region;
    });
  }

  *blocks(range: Span): Iterable<RecordBlock> {
    for (const span of spansOf(range)) {
      const used = new Uint32Array(wordsFor(span.count)).map((_, word) => usedBits(span.count, word));
      yield {
        ...span,
        record: (origin) => {
          const probe = this.probeAt(span.first);
          if (origin < this.stems) probe.traceRoot(origin, used, this.add);
          else this.addEffects(probe, this.spread[origin - this.stems], used);
          return this.builder.take();
        },
      };
    }
  }

  close(): void {
    this.probe?.close();
  }

  private readonly add = (point: number, patterns: Uint32Array): void =>
    this.builder.addVector(point, patterns);

  private probeAt(first: number): Probe {
    this.probe ??= new Probe(this.trial.model, this.trial.stimulus, { blockPatterns: BLOCK_PATTERNS });
    if (this.loaded !== first) this.probe.load(first);
    this.loaded = first;
    return this.probe;
  }

  private addEffects(probe: Probe, fault: number, used: Uint32Array): void {
    const { model, faults } = this.trial;
    for (const { site, when } of effectsOf(faults, fault) ?? []) {
      this.add(regionOfSite(model, site), both(used, knownAs(1, when, probe, model)));
    }
  }
}

const both = (a: Uint32Array, b: Uint32Array): Uint32Array => a.map((word, index) => word & b[index]);
const either = (a: Uint32Array, b: Uint32Array): Uint32Array => a.map((word, index) => word | b[index]);

/** The patterns under which a condition over fault-free nets is known to have `value`. */
function knownAs(value: number, logic: Logic, probe: Probe, model: Model): Uint32Array {
  const everywhere = (holds: boolean): Uint32Array => new Uint32Array(probe.words).fill(holds ? -1 : 0);
  const operands = (wanted: number, of: Logic[]) =>
    of.map((operand) => knownAs(wanted, operand, probe, model));
  if (logic.op === 'constant') return everywhere(logic.value === value);
  if (logic.op === 'not') return knownAs(1 - value, logic.of, probe, model);
  if (!('of' in logic)) return probe.isTrue(model.netLiteral[logic.index] ^ (1 - value));
  if (logic.op !== 'xor') {
    const needsAll = (logic.op === 'and') === (value === 1);
    return operands(value, logic.of).reduce(needsAll ? both : either, everywhere(needsAll));
  }
  const ones = operands(1, logic.of);
  const known = operands(0, logic.of).map((zero, index) => either(zero, ones[index]));
  const parity = ones.reduce(
    (sum, one) => sum.map((word, index) => word ^ one[index]),
    everywhere(value === 0),
  );
  return known.reduce(both, parity);
}
