/** Classes of faults that fail alike, by partition refinement: exact, and with one block of patterns in hand at a time. */
import { groupByKey, type Lists } from '../../common/arrays.ts';
import type { FaultTable } from '../../engine/table/reader.ts';

/** The detected faults, grouped. Classes are numbered by their first fault, and members ascend. */
export interface FaultClasses {
  count: number;
  /** For each fault, its class; -1 if it never fails. */
  classOf: Int32Array;
  members: Lists;
}

/** How finely a dictionary tells detected faults apart. */
export interface Resolution {
  faults: number;
  classes: number;
  /** The suspects left, averaged over the faults: sum(size^2) / faults. */
  mean: number;
  /** The size of the largest class. */
  worst: number;
  /** How many classes have each size, smallest first. */
  histogram: { size: number; classes: number }[];
}

/** How a fault fails in some part of the test, in a form that is equal just for equal failures; undefined if it passes. */
type Signature = (fault: number) => Uint32Array | undefined;

/** Splits faults into ever finer classes. A hash only finds the class to try: signatures are compared in full. */
export class Refinement {
  /** Class 0 has the faults that have not failed yet. */
  private readonly classOf: Int32Array;
  private sizes: Int32Array;
  private readonly slots: Int32Array;
  private readonly hashes: Int32Array;

  constructor(faults: number) {
    this.classOf = new Int32Array(faults);
    this.sizes = Int32Array.of(faults);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * faults + 1)));
    this.hashes = new Int32Array(faults);
  }

  /** Whether a fault has failed and is alone in its class, so that no further signature matters. */
  isSettled(fault: number): boolean {
    return this.classOf[fault] > 0 && this.sizes[this.classOf[fault]] === 1;
  }

  /** Splits each class by a signature, which is asked for again when a fault is compared with a later one. */
  split(signature: Signature): void {
    const { classOf, slots, hashes } = this;
    const next = new Int32Array(classOf.length);
    const sizes = new Int32Array(classOf.length + 1);
    /** For each old class, the new class of its members that pass here. */
    const passing = new Int32Array(this.sizes.length);
    let count = 1;
    slots.fill(-1);
    for (let fault = 0; fault < classOf.length; fault++) {
      const old = classOf[fault];
      const words = this.isSettled(fault) ? undefined : signature(fault);
      if (words) {
        hashes[fault] = hashOf(old, words);
        const peer = this.findOrAdd(fault, words, signature);
        next[fault] = peer === fault ? count++ : next[peer];
      } else if (old > 0) {
        passing[old] ||= count++;
        next[fault] = passing[old];
      }
      sizes[next[fault]]++;
    }
    classOf.set(next);
    this.sizes = sizes;
  }

  finish(): FaultClasses {
    return classesFrom(this.classOf.map((number) => number - 1));
  }

  /** The first fault of the same class with the same signature. */
  private findOrAdd(fault: number, words: Uint32Array, signature: Signature): number {
    const { classOf, slots, hashes } = this;
    const mask = slots.length - 1;
    for (let slot = hashes[fault] & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] < 0) slots[slot] = fault;
      const peer = slots[slot];
      if (peer === fault) return fault;
      if (hashes[peer] !== hashes[fault] || classOf[peer] !== classOf[fault]) continue;
      if (sameWords(words, signature(peer) as Uint32Array)) return peer;
    }
  }
}

/** Classes from each fault's class number, where those are already in order of first fault. */
export function classesFrom(classOf: Int32Array): FaultClasses {
  const count = classOf.reduce((most, number) => Math.max(most, number + 1), 0);
  return { count, classOf, members: groupByKey(classOf, count) };
}

function hashOf(seed: number, words: Uint32Array): number {
  let hash = Math.imul(seed + 1, 0x85ebca6b);
  for (let at = 0; at < words.length; at++) {
    hash = Math.imul(hash ^ words[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

function sameWords(a: Uint32Array, b: Uint32Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** The classes of a pass/fail dictionary: faults with equal rows. */
export function passFailClasses(table: FaultTable): FaultClasses {
  const refinement = new Refinement(table.faults);
  for (const block of table.blocks()) refinement.split(block.row);
  return refinement.finish();
}

export function resolutionOf({ count, members: { start, items } }: FaultClasses): Resolution {
  const bySize = new Map<number, number>();
  let squares = 0;
  for (let number = 0; number < count; number++) {
    const size = start[number + 1] - start[number];
    bySize.set(size, (bySize.get(size) ?? 0) + 1);
    squares += size * size;
  }
  const histogram = [...bySize].sort(([a], [b]) => a - b).map(([size, classes]) => ({ size, classes }));
  const faults = items.length;
  return {
    faults,
    classes: count,
    mean: faults && squares / faults,
    worst: histogram.at(-1)?.size ?? 0,
    histogram,
  };
}
