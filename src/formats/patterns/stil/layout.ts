/** Which STIL signal carries each column and each observation point. */
import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { LAUNCH_SUFFIX } from '../../../patterns/pattern-file.ts';
import type { Listing } from '../listing.ts';

export interface Pin {
  /** In quotes. */
  name: string;
  /** Its place in a pattern's launch values followed by its values, or in its expected values. */
  at: number;
  /** For a clock, its level at rest. */
  idle?: 0 | 1;
}

export interface StilLayout {
  /** The inputs come first and in order, and so do the outputs. */
  driven: Pin[];
  measured: Pin[];
  /** What the names of the groups start with, so that they are no signal's. */
  prefix: string;
}

export function inQuotes(name: string): string {
  if (!/["\n]/.test(name)) return `"${name}"`;
  throw inputError('unsupported', `STIL cannot spell the name ${quote(name)}. Choose another format.`);
}

/** A flip-flop that no chain reaches gets a pin for its state and one for its next state, if the patterns use them. */
export function layoutOf({ pinout, stimulus: { chains, launch }, patterns }: Listing): StilLayout {
  const { netlist, columns, points, clocks } = pinout;
  const [inputs, outputs] = [netlist.inputs.length, netlist.outputs.length];
  const loose = new Set(columns.slice(inputs).keys());
  for (const flipFlop of (chains ?? []).flatMap(({ flipFlops }) => flipFlops)) loose.delete(flipFlop);
  const used = chains ? new Set<number>() : loose;
  for (const { values, expected } of chains && loose.size > 0 ? patterns() : []) {
    for (const index of loose)
      if (values[inputs + index] !== 'X' || expected[outputs + index] !== 'X') used.add(index);
  }

  const idleOf = new Map(clocks.map(({ input, idle }) => [input, idle]));
  const first = launch ? inputs : 0;
  const driven: Pin[] = [...netlist.inputs.keys(), ...[...used].map((index) => inputs + index)].map(
    (column) => ({
      name: inQuotes(columns[column]),
      at: first + column,
      idle: idleOf.get(column),
    }),
  );
  // Without a load, nothing would tell a launch vector from a pattern of its own.
  for (let at = 0; !chains && at < first; at++)
    driven.push({ name: inQuotes(columns[at] + LAUNCH_SUFFIX), at });

  const taken = new Set(columns);
  const measured = [...netlist.outputs.keys(), ...[...used].map((index) => outputs + index)].map((at) => {
    const plain = netlist.outputs[at]?.name;
    return { name: inQuotes(plain === undefined || taken.has(plain) ? points[at] : plain), at };
  });
  const names = new Set([...driven, ...measured].map(({ name }) => name));
  let prefix = '_';
  while (names.has(`"${prefix}pi"`) || names.has(`"${prefix}po"`)) prefix += '_';
  return { driven, measured, prefix };
}
