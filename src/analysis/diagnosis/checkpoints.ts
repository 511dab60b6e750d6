/** Advice on observation points. Observing a block that m of a group's n members reach lowers sum(size^2) by 2m(n - m). */
import { popcount } from '../../common/arrays.ts';
import { Crew } from '../../engine/threads/crew.ts';
import { type Blocks, closure } from './blocks.ts';
import { meanSuspects } from './diagnosability.ts';

export interface Checkpoint {
  block: number;
  /** With this and the earlier ones observed. */
  groups: number;
  meanSuspects: number;
}

interface Split {
  block: number;
  /** m(n - m) */
  gain: number;
}

/** Up to `count` blocks to observe, each the best for some one group, until the mean suspects are down to `target`. */
export function adviseCheckpoints(
  blocks: Blocks,
  start: Int32Array[],
  { count = 0, target = 1 },
  crew = new Crew(),
): Checkpoint[] {
  const position = new Int32Array(blocks.count);
  for (const [at, block] of blocks.order.entries()) position[block] = at;
  const splits = new WeakMap<Int32Array, Split>();
  const advice: Checkpoint[] = [];
  for (let groups = start; advice.length < count && meanSuspects(groups, blocks.count) > target; ) {
    let best: Split = { block: -1, gain: 0 };
    for (const group of groups) {
      if (Math.floor(group.length ** 2 / 4) <= best.gain) break;
      const split = splits.get(group) ?? bestSplit(blocks, position, group, crew);
      splits.set(group, split);
      if (split.gain > best.gain) best = split;
    }
    if (best.gain === 0) break;
    const cone = closure([best.block], blocks.inputs);
    groups = groups
      .flatMap((group) => {
        const inside = group.filter((block) => cone.has(block));
        return inside.length % group.length ? [inside, group.filter((block) => !cone.has(block))] : [group];
      })
      .sort((a, b) => b.length - a.length);
    advice.push({
      block: best.block,
      groups: groups.length,
      meanSuspects: meanSuspects(groups, blocks.count),
    });
  }
  return advice;
}

/** Counts the members that reach each block, 32 of them at a time. */
function bestSplit(
  { readers, count, ssbdd }: Blocks,
  position: Int32Array,
  group: Int32Array,
  crew: Crew,
): Split {
  const cone = Int32Array.from(closure(group, readers)).sort((a, b) => position[a] - position[b]);
  const members = new Int32Array(count);
  const reaching = new Int32Array(cone.length);
  for (let first = 0; first < group.length; first += 32) {
    crew.checkpoint();
    for (const [bit, block] of group.subarray(first, first + 32).entries()) members[block] = 1 << bit;
    cone.forEach((block, at) => {
      const bits = members[block];
      if (!bits) return;
      members[block] = 0;
      reaching[at] += popcount(bits);
      for (let edge = readers.start[block]; edge < readers.start[block + 1]; edge++)
        members[readers.items[edge]] |= bits;
    });
  }
  let best: Split = { block: -1, gain: 0 };
  cone.forEach((block, at) => {
    const gain = reaching[at] * (group.length - reaching[at]);
    // No probe can be put on a line within a cell.
    if (gain > best.gain && ssbdd.variableNet[ssbdd.sourceCount + block] >= 0) best = { block, gain };
  });
  return best;
}
