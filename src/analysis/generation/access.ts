/** How a tester reaches a design: its scan chains, and the values that its control inputs usually have. */
import { listSome, plural } from '../../common/wording.ts';
import { invert, type Trit } from '../../netlist/logic.ts';
import { flipFlopsOf } from '../../netlist/netlist.ts';
import type { Pinout } from '../../patterns/pinout.ts';
import { SignalPaths } from '../../patterns/signal-path.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { ChainTracer } from '../../patterns/trace-chains.ts';

export interface Access extends Pick<Stimulus, 'chains' | 'shifting' | 'warnings'> {
  /** Clocks pulsed, resets at rest and scan off. */
  usual: Map<number, Trit>;
}

/** The chains are those of the patterns that are topped up, or else all that the netlist shows. */
export function accessOf({ netlist, clocks, columns }: Pinout, given?: Stimulus): Access {
  const tracer = new ChainTracer(netlist, new Map());
  const flipFlops = flipFlopsOf(netlist);
  const opposite = ([input, level]: [number, Trit]): [number, Trit] => [input, invert(level)];
  const usual = new Map([
    ...Array.from(new SignalPaths(netlist).resetInputs(flipFlops), opposite),
    ...Array.from(tracer.enables, opposite),
    ...clocks.map(({ input, idle }) => opposite([input, idle])),
  ]);
  const chains =
    given?.chains ??
    tracer.traceAll(() => false).map((chain) => ({ name: netlist.outputs[chain.output].name, ...chain }));
  if (chains.length === 0) return { usual, warnings: [] };

  const shifting = given?.shifting ?? Array.from(tracer.shifting, ([input, value]) => ({ input, value }));
  const chained = new Set(chains.flatMap((chain) => chain.flipFlops));
  const loose = columns.slice(netlist.inputs.length).filter((_, index) => !chained.has(index));
  const warning = `No scan chain holds ${plural(loose.length, 'flip-flop')} that the patterns set and observe: ${listSome(loose)}. For a tester that cannot, hold them at X and ignore them.`;
  return { usual, chains, shifting, warnings: loose.length > 0 ? [warning] : [] };
}
