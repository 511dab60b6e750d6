/** What a dictionary says of whole faults: how they fail, and which fail alike. */
import { IntList, listAt, lowestBit } from '../../common/arrays.ts';
import { classesFrom, type FaultClasses, Refinement } from './classes.ts';
import type { Dictionary } from './dictionary.ts';
import { equivalentsIn } from './equivalents.ts';
import { forEachBit, forEachWord } from './response.ts';

/** A failing pattern, and where it fails if that is known: ascending observation points. */
export interface Failure {
  pattern: number;
  points?: number[];
}

/** The failing patterns of a fault. */
export function failingPatterns({ table }: Dictionary, fault: number): Failure[] {
  const failures: Failure[] = [];
  forEachBit(table.row(fault), (pattern) => failures.push({ pattern }));
  return failures;
}

/** For each of some faults, its failing patterns with their observation points. */
export function failingPoints(dictionary: Dictionary, faults: Int32Array): Required<Failure>[][] {
  const failures = Array.from(faults, (): Required<Failure>[] => []);
  for (const block of dictionary.blocks(faults)) {
    faults.forEach((fault, position) => {
      const response = block.response(fault);
      if (!response) return;
      const byPattern: number[][] = [];
      forEachWord(response, (point, word, bits) => {
        for (let left = bits; left; left &= left - 1) {
          const pattern = 32 * word + lowestBit(left);
          byPattern[pattern] ??= [];
          byPattern[pattern].push(point);
        }
      });
      byPattern.forEach((points, pattern) => {
        failures[position].push({ pattern: block.first + pattern, points });
      });
    });
  }
  return failures;
}

/**
 * The classes of a full-response dictionary. Faults with one row and one origin are equal by construction, so
 * responses are compared only within a pass/fail class, and there for one fault of each origin.
 */
export function responseClasses(dictionary: Dictionary): FaultClasses {
  const { table, originOf, crew } = dictionary;
  const { leaders, leaderOf } = equivalentsIn(dictionary.job);
  const refinement = new Refinement(leaders.length);
  for (const { row } of table.blocks()) {
    crew.checkpoint();
    refinement.split((at) => row(leaders[at]));
  }
  const rough = refinement.finish();

  const samples = new IntList();
  const sampleOf = new Int32Array(leaders.length).fill(-1);
  for (let number = 0; number < rough.count; number++) {
    const members = listAt(rough.members, number);
    if (members.every((at) => originOf[leaders[at]] === originOf[leaders[members[0]]])) continue;
    const byOrigin = new Map<number, number>();
    for (const at of members) {
      sampleOf[at] = byOrigin.get(originOf[leaders[at]]) ?? samples.add(leaders[at]);
      byOrigin.set(originOf[leaders[at]], sampleOf[at]);
    }
  }
  const fine = new Refinement(samples.length);
  for (const { response } of dictionary.blocks(samples.view()))
    fine.split((sample) => response(samples.at(sample)));
  const { classOf } = fine.finish();
  refinement.split((at) => (sampleOf[at] < 0 ? undefined : Uint32Array.of(classOf[sampleOf[at]])));

  const ofLeader = new Int32Array(table.faults);
  for (const [at, number] of refinement.finish().classOf.entries()) ofLeader[leaders[at]] = number;
  return classesFrom(leaderOf.map((leader) => ofLeader[leader]));
}
