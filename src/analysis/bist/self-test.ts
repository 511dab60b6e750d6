/** A test whose responses go into signature analysers. */
import { requestError } from '../../common/errors.ts';
import { listSome, plural, quote } from '../../common/wording.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { observationNames } from '../../netlist/netlist.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { Pinout } from '../../patterns/pinout.ts';
import { type Register, type RegisterRequest, registerOf } from '../../patterns/register.ts';
import type { Resolution } from '../dictionary/classes.ts';
import { BLOCK_PATTERNS } from '../dictionary/response.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import { compactErrors } from './compaction.ts';
import { goodSignatures } from './good-signatures.ts';
import { type Assignment, groupOutputs, visibilityOf } from './grouping.ts';
import {
  faultCount,
  firstFailingOf,
  isWrong,
  resolutionBy,
  type Signatures,
  type SignatureTotals,
  spell,
  totalsOf,
} from './signatures.ts';

export interface SelfTestOptions {
  misr?: RegisterRequest;
  /** How many; or for each, the names of the points at its inputs. */
  analysers?: number | string[][];
  assignment?: Assignment;
}

export interface SelfTestPlan {
  register: Register;
  analysers: number;
  assignment: Assignment;
  /** The observed points. */
  points: number[];
  /** Absent if they are still to be chosen. */
  groups?: number[][];
}

export interface SelfTestResult extends SignatureTotals {
  /** What `aliased` would be on average if wrong bits came at random. */
  expectedAliased: number;
  /** By which analysers end with a wrong signature, and by the first pattern that fails at each. */
  passFailResolution: Resolution;
  firstFailingResolution: Resolution;
  analysers: { outputs: string[]; signature: string; faults: number; aliased: number }[];
}

const refusal = (detail: string): Error => requestError('bad-analysers', detail);

/** Checks the options against the design. */
export function planSelfTest(
  { design, stimulus, request }: Simulation,
  { misr = {}, analysers = 1, assignment }: SelfTestOptions,
): SelfTestPlan {
  const pinout = new Pinout(design.netlist, request.mode === 'sequential');
  const ignored = new Set(stimulus.ignored);
  const points = [...pinout.points.keys()].filter((point) => !ignored.has(point));
  const plan = { register: registerOf(misr, 'internal'), assignment: assignment ?? 'unique-faults', points };
  if (typeof analysers !== 'number') {
    if (assignment)
      throw requestError('conflicting-options', 'Give an assignment, or the outputs of each analyser.');
    return { ...plan, analysers: analysers.length, groups: namedGroups(analysers, pinout, points) };
  }
  if (analysers > points.length)
    throw refusal(`${plural(points.length, 'observed point')} cannot feed ${plural(analysers, 'analyser')}.`);
  return { ...plan, analysers, groups: analysers === 1 ? [points] : undefined };
}

function namedGroups(names: string[][], pinout: Pinout, points: number[]): number[][] {
  const left = new Set(points);
  const pointOf = (name: string): number => {
    const point = pinout.point(name);
    if (left.delete(point)) return point;
    throw refusal(`${quote(name)} is ignored, or named twice. Each observed point feeds one analyser.`);
  };
  const groups = names.map((group) => group.map(pointOf));
  if (left.size === 0) return groups;
  const missing = listSome(Array.from(left, (point) => pinout.points[point]));
  throw refusal(`No analyser takes ${missing}. Add them to one, or ignore them.`);
}

/** What a self-test needs on one thread beyond plain grading, and what it stores. */
export function selfTestBytes(
  { design, stimulus, faults, request }: Simulation,
  { register, analysers, groups }: SelfTestPlan,
): { memory: number; result: number } {
  const { length } = faults.codes;
  const result = 4 * length * analysers * (1 + wordsFor(register.width));
  const tabled = request.mode === 'sequential' ? stimulus.source.count : BLOCK_PATTERNS;
  const bitsForAFault = tabled + (groups ? 0 : design.model.sinks.length);
  return { memory: 2 * result + (length * bitsForAFault) / 8, result };
}

export function runSelfTest(
  simulation: Simulation,
  plan: SelfTestPlan,
  crew: Crew,
): { signatures: Signatures; result: SelfTestResult; warnings: string[] } {
  const { register, points, analysers } = plan;
  const groups =
    plan.groups ?? groupOutputs(visibilityOf(simulation, crew.stage(0, 0.5)), points, plan, crew);
  const compactor = { register, groups };
  const effects = compactErrors(simulation, compactor, crew.stage(plan.groups ? 0 : 0.5, 1));
  const stops = [simulation.stimulus.source.count - 1];
  const { states, unknownPoints } = goodSignatures(simulation, compactor, { stops }, crew);
  const signatures = { width: register.width, analysers, good: states[0], ...effects, compactor };
  const names = observationNames(simulation.design.netlist);
  const masked = listSome(unknownPoints.map((point) => names[point]));
  return {
    signatures,
    result: resultOf(
      signatures,
      groups.map((group) => group.map((point) => names[point])),
    ),
    warnings: masked
      ? [
          `The good circuit gives X at ${masked}. The signatures hold only if each X is masked to 0; else ignore those points.`,
        ]
      : [],
  };
}

function resultOf(signatures: Signatures, groups: string[][]): SelfTestResult {
  const { good, width } = signatures;
  const analysers = spell(good, width).map((signature, index) => ({
    outputs: groups[index],
    signature,
    faults: 0,
    aliased: 0,
  }));
  const wrong = new Uint32Array(faultCount(signatures));
  let expectedAliased = 0;
  for (let fault = 0; fault < wrong.length; fault++) {
    let seeing = 0;
    firstFailingOf(signatures, fault).forEach((first, analyser) => {
      if (first < 0) return;
      seeing++;
      analysers[analyser].faults++;
      if (isWrong(signatures, fault, analyser)) wrong[fault] |= 1 << analyser;
      else analysers[analyser].aliased++;
    });
    if (seeing > 0) expectedAliased += 2 ** (-width * seeing);
  }
  return {
    ...totalsOf(signatures),
    expectedAliased,
    passFailResolution: resolutionBy(signatures, (fault) =>
      wrong[fault] ? wrong.subarray(fault, fault + 1) : undefined,
    ),
    firstFailingResolution: resolutionBy(signatures, (fault) => {
      const firsts = firstFailingOf(signatures, fault);
      return firsts.some((first) => first >= 0) ? Uint32Array.from(firsts) : undefined;
    }),
    analysers,
  };
}
