/** What a dictionary says of whole faults: how they fail, and which fail alike. */
import { listAt, lowestBit } from '../../common/arrays.ts';
import { type FaultClasses, Refinement } from './classes.ts';
import type { Dictionary } from './dictionary.ts';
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
 * responses are compared only within the pass/fail classes that span several origins.
 */
export function responseClasses(dictionary: Dictionary): FaultClasses {
  const { table, originOf } = dictionary;
  const refinement = new Refinement(table.faults);
  for (const block of table.blocks()) {
    dictionary.crew.checkpoint();
    refinement.split(block.row);
  }
  const { count, classOf, members } = refinement.finish();
  const isMixed = new Uint8Array(count).map((_, number) =>
    Number(listAt(members, number).some((fault, _, all) => originOf[fault] !== originOf[all[0]])),
  );
  const inDoubt = members.items.filter((fault) => isMixed[classOf[fault]]);
  for (const block of dictionary.blocks(inDoubt)) {
    refinement.split((fault) => (isMixed[classOf[fault]] ? block.response(fault) : undefined));
  }
  return refinement.finish();
}
