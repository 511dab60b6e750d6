/** Few patterns that give the cone of every observation point all of its input vectors. */
import { shared } from '../common/arrays.ts';
import { limitError, requestError } from '../common/errors.ts';
import { listSome } from '../common/wording.ts';
import { type Cone, conesOf } from './dependence.ts';
import type { Target } from './generated.ts';
import { type GeneratorOptions, MAX_COUNT_BITS } from './generators.ts';
import { Pinout } from './pinout.ts';
import { columnKey, randomWord } from './random.ts';

export interface PseudoExhaustiveRequest {
  /** The observation points whose cones are to be covered; by default all. */
  outputs?: string[];
}

/** The sums that are tried for a group before the counter is made longer. */
const TRIES = 256;

export function pseudoExhaustiveSource(
  request: PseudoExhaustiveRequest,
  target: Target,
): GeneratorOptions & { count: number } {
  const cones = chosenCones(request, target);
  const groupOf = groupColumns(cones, target.columns);
  const groups = groupOf.reduce((most, group) => Math.max(most, group + 1), 0);
  const rows = distinct(cones.map((cone) => cone.map((column) => groupOf[column]).sort((a, b) => a - b)));
  const widest = rows.reduce((most, row) => Math.max(most, row.length), 0);
  for (let bits = widest; bits <= MAX_COUNT_BITS; bits++) {
    const signals = signalsFor(rows, groups, bits);
    if (!signals) continue;
    const sums = shared(Int32Array, target.columns);
    sums.set(groupOf.map((group) => signals[group] ?? 0));
    return { kind: 'counter', count: 2 ** bits, sums };
  }
  const detail = `These cones need more than 2^${MAX_COUNT_BITS} patterns together. Name fewer "outputs", or hold some columns.`;
  throw limitError('too-many-patterns', detail);
}

const distinct = (cones: Cone[]): Cone[] => [...new Map(cones.map((cone) => [cone.join(), cone])).values()];

function chosenCones({ outputs }: PseudoExhaustiveRequest, { netlist, columns, free }: Target): Cone[] {
  const pinout = new Pinout(netlist, false);
  if (columns < pinout.columns.length)
    throw requestError(
      'conflicting-options',
      'Pseudo-exhaustive patterns set the flip-flops. Use mode "scan".',
    );
  const points = outputs?.map((name) => pinout.point(name)) ?? [...pinout.points.keys()];
  const cones = conesOf(netlist, free, MAX_COUNT_BITS);
  const wide = points
    .filter((point) => cones[point].length > MAX_COUNT_BITS)
    .map((point) => pinout.points[point]);
  if (wide.length === 0) return distinct(points.map((point) => cones[point]));
  const detail = `More than ${MAX_COUNT_BITS} columns reach each of ${listSome(wide)}. Name the other points as "outputs", hold some columns, or use random patterns.`;
  throw limitError('too-many-patterns', detail);
}

function membership(cones: Cone[], members: number): number[][] {
  const within = Array.from({ length: members }, (): number[] => []);
  for (const [index, cone] of cones.entries()) for (const member of cone) within[member].push(index);
  return within;
}

/**
 * For each column a group, such that no cone has two columns of one group; -1 if it is in no cone. This is graph
 * colouring by DSATUR: the column that is barred from most groups goes next. Groups are numbered by first column.
 */
function groupColumns(cones: Cone[], columns: number): Int32Array {
  const within = membership(cones, columns);
  const groupOf = new Int32Array(columns).fill(-1);
  const barred = within.map(() => new Set<number>());
  const used = [...within.keys()].filter((column) => within[column].length > 0);
  /** Columns by how many groups they are barred from. A column stays behind on the lower stacks. */
  const stacks = [used.toSorted((a, b) => within[a].length - within[b].length || b - a)];
  while (stacks.length > 0) {
    const column = stacks[stacks.length - 1].pop();
    if (column === undefined) stacks.pop();
    if (column === undefined || groupOf[column] >= 0) continue;
    let group = 0;
    while (barred[column].has(group)) group++;
    groupOf[column] = group;
    for (const other of within[column].flatMap((cone) => cones[cone])) {
      if (groupOf[other] >= 0 || barred[other].has(group)) continue;
      const { size } = barred[other].add(group);
      while (stacks.length <= size) stacks.push([]);
      stacks[size].push(other);
    }
  }
  const order = [...new Set(used.map((column) => groupOf[column]))];
  return groupOf.map((group) => order.indexOf(group));
}

/**
 * For each group, the bits of a counter whose XOR drives it. A cone gets all its vectors just if its groups' sums are
 * linearly independent. The first groups take a bit each and the next the parity of all, which always works.
 */
function signalsFor(rows: Cone[], groups: number, bits: number): number[] | undefined {
  const all = 2 ** bits - 1;
  const bases = rows.map((): number[] => []);
  const reduced = (sum: number, row: number): number =>
    bases[row].reduce((rest, vector) => Math.min(rest, rest ^ vector), sum);
  const signals: number[] = [];
  for (const [group, within] of membership(rows, groups).entries()) {
    let sum = group < bits ? 1 << (bits - 1 - group) : all;
    for (let tried = 0; within.some((row) => reduced(sum, row) === 0); tried++) {
      if (tried === TRIES) return undefined;
      sum = randomWord(columnKey(bits, group), tried) & all;
    }
    for (const row of within) bases[row].push(reduced(sum, row));
    signals.push(sum);
  }
  return signals;
}
