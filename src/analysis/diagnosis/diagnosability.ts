/**
 * Topological diagnosability: how well the set of failing outputs alone locates a block, whatever the patterns.
 * A block's *codeword* is the set of observation points that it reaches, and equal codewords form a *group*.
 */
import { groupByKey, listAt, popcount } from '../../common/arrays.ts';
import { Crew } from '../../engine/threads/crew.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { Refinement } from '../dictionary/classes.ts';
import { type Blocks, closure } from './blocks.ts';
import { setBit } from './evidence.ts';

export interface Codewords {
  /** Each group's blocks, largest group first. */
  groups: Int32Array[];
  /** For each block, how many points it reaches. */
  reach: Int32Array;
}

export interface Diagnosability {
  outputs: number;
  blocks: number;
  groups: number;
  largest: number;
  /** Blocks over groups. */
  meanGroup: number;
  /** The suspects left, averaged over the blocks: sum(size^2) / blocks. */
  meanSuspects: number;
  /** The percentage of the SSBDD faults that reach exactly so many outputs. */
  reach: { outputs: number; percent: number }[];
}

/** The codewords are worked out for so many points at a time, so that the memory is linear in the circuit. */
const SLICE_POINTS = 1024;

export function codewordsOf(blocks: Blocks, crew = new Crew()): Codewords {
  const { count, atPoint, inputs } = blocks;
  const words = wordsFor(Math.min(SLICE_POINTS, atPoint.length));
  const bits = new Uint32Array(count * words);
  const sliceOf = (block: number): Uint32Array => bits.subarray(block * words, (block + 1) * words);
  const backwards = blocks.order.toReversed();
  const reach = new Int32Array(count);
  const refinement = new Refinement(count);
  for (let first = 0; first < atPoint.length; first += SLICE_POINTS) {
    crew.checkpoint();
    const isReached = new Uint8Array(count);
    bits.fill(0);
    for (const [point, shown] of atPoint.slice(first, first + SLICE_POINTS).entries()) {
      for (const block of shown) {
        setBit(sliceOf(block), point);
        isReached[block] = 1;
      }
    }
    for (const block of backwards) {
      if (!isReached[block]) continue;
      for (let word = 0; word < words; word++) reach[block] += popcount(bits[block * words + word]);
      for (let at = inputs.start[block]; at < inputs.start[block + 1]; at++) {
        const input = inputs.items[at];
        isReached[input] = 1;
        for (let word = 0; word < words; word++) bits[input * words + word] |= bits[block * words + word];
      }
    }
    refinement.split((block) => (isReached[block] ? sliceOf(block) : undefined));
  }
  // The blocks that reach nothing are a group like any other.
  const classes = refinement.finish();
  const members = groupByKey(
    classes.classOf.map((number) => number + 1),
    classes.count + 1,
  );
  const groups = Array.from({ length: classes.count + 1 }, (_, group) => listAt(members, group));
  return { groups: groups.filter(({ length }) => length > 0).sort((a, b) => b.length - a.length), reach };
}

export function meanSuspects(groups: Int32Array[], blocks: number): number {
  return blocks && groups.reduce((sum, { length }) => sum + length * length, 0) / blocks;
}

export function diagnosabilityOf(
  { count, atPoint, ssbdd: { graphStart } }: Blocks,
  { groups, reach }: Codewords,
): Diagnosability {
  const nodes = new Int32Array(atPoint.length + 1);
  for (let block = 0; block < count; block++)
    nodes[reach[block]] += graphStart[block + 1] - graphStart[block];
  return {
    outputs: atPoint.length,
    blocks: count,
    groups: groups.length,
    largest: groups[0]?.length ?? 0,
    meanGroup: count && count / groups.length,
    meanSuspects: meanSuspects(groups, count),
    reach: [...nodes].flatMap((sum, outputs) =>
      sum > 0 ? { outputs, percent: (100 * sum) / graphStart[count] } : [],
    ),
  };
}

/** The groups that reach every one of some failing points: those that reach the fewest others first. */
export function suspectGroups(blocks: Blocks, { groups, reach }: Codewords, failing: number[]): Int32Array[] {
  const points = new Set(failing);
  const reached = new Int32Array(blocks.count);
  for (const point of points)
    for (const block of closure(blocks.atPoint[point], blocks.inputs)) reached[block]++;
  return groups.filter(([block]) => reached[block] === points.size).sort((a, b) => reach[a[0]] - reach[b[0]]);
}

/** A block's codeword, as ascending points. */
export function pointsReached({ atPoint, readers }: Blocks, block: number): number[] {
  const cone = closure([block], readers);
  return [...atPoint.keys()].filter((point) => atPoint[point].some((shown) => cone.has(shown)));
}
