/** What one value for each net in each cycle cannot describe. Storage that reaches no output is never in the way. */
import { inputError } from '../../common/errors.ts';
import { listSome } from '../../common/wording.ts';
import { pinFaults } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import { evaluate, type Logic, leavesOf, X } from '../../netlist/logic.ts';
import { type FlipFlop, flipFlopsOf, OPEN, typeOf } from '../../netlist/netlist.ts';
import { type Model, nodeOf } from '../model.ts';
import { tiedValues, untestableFaults } from '../untestable.ts';
import { forcedValues, literalValue, type SequentialCircuit } from './circuit.ts';
import { ResetCones } from './reset-cones.ts';

type Stored = FlipFlop & { index: number };

/** Throws unless the circuit can be simulated cycle by cycle. `steady` gives the inputs that never change. */
export function refuseUntimed(circuit: SequentialCircuit, steady: () => Map<number, 0 | 1>): void {
  const { netlist, model, clocks, idleLevel } = circuit;
  const plain = ({ kind, clock, clear, preset }: FlipFlop['storage']): boolean =>
    kind === 'flip-flop' && !clock && !clear && !preset;
  if (netlist.types.every(({ storage }) => storage.every(plain))) return;

  const stored = observedStorage(circuit);
  const refuse = (code: string, cause: string, offends: (bit: Stored) => boolean, remedy = ''): void => {
    const names = stored.filter(offends).map(({ name }) => name);
    if (names.length > 0)
      throw inputError(
        code,
        `${cause} cannot be simulated cycle by cycle: ${listSome(names, 5)}. Use mode "scan"${remedy}.`,
      );
  };
  const literalAt = (cell: number, pin: number): number => {
    const net = netlist.pinNet[netlist.pinStart[cell] + pin];
    return net === OPEN ? -1 : model.netLiteral[net];
  };

  refuse('latches', 'Latches that are not clock gates', ({ storage }) => storage.kind === 'latch');

  const tied = tiedValues(model);
  const neverClocked = ({ cell, storage }: Stored): boolean =>
    evaluate(storage.clock as Logic, (pin) =>
      literalAt(cell, pin) < 0 ? X : literalValue(tied, literalAt(cell, pin)),
    ) === 0;
  refuse(
    'derived-clock',
    'Flip-flops whose clock is no input, plain or gated (a divided or multiplexed clock, say),',
    (bit) => bit.storage.clock !== undefined && idleLevel[bit.index] === X && !neverClocked(bit),
    ', or make that clock an input',
  );

  const clocked = reachedFrom(
    model,
    clocks.map(({ input }) => input),
  );
  refuse('clock-as-data', 'Flip-flops that have a clock in their data, set or reset', ({ cell, storage }) =>
    [storage.next, storage.clear, storage.preset].some(
      (logic) => logic && leavesOf(logic).some((pin) => clocked[nodeOf(literalAt(cell, pin))]),
    ),
  );

  const leading = stored.filter(({ index }) => idleLevel[index] === 0);
  const early = reachedFrom(
    model,
    leading.map(({ index }) => model.inputCount + index),
  );
  refuse(
    'mixed-edges',
    'Flip-flops that capture on the second edge of a pulse what others launch on its first',
    ({ index }) => idleLevel[index] === 1 && early[model.sinks[netlist.outputs.length + index]] === 1,
  );

  if (!stored.some(({ storage }) => storage.clear || storage.preset)) return;
  const cones = new ResetCones(model, forcedValues(model, steady()));
  refuse(
    'racing-reset',
    'Asynchronous sets and resets that are decoded from a flip-flop and other changing signals can glitch, and',
    ({ cell, storage: { clear, preset } }) =>
      [clear, preset].some((logic) => logic && cones.races(logic, (pin) => literalAt(cell, pin))),
    ', or hold the other signals steady',
  );
}

/** The stored bits of each cell that has a path to an output. */
function observedStorage({ netlist, model }: SequentialCircuit): Stored[] {
  const untestable = untestableFaults(model, pinFaults(netlist), true);
  const { ofPin } = sitesOf(netlist);
  const observed = ({ cell }: FlipFlop): boolean =>
    ofPin
      .subarray(netlist.pinStart[cell] + typeOf(netlist, cell).inputs.length, netlist.pinStart[cell + 1])
      .some((site) => site >= 0 && !(untestable[2 * site] && untestable[2 * site + 1]));
  return flipFlopsOf(netlist)
    .map((flipFlop, index) => ({ ...flipFlop, index }))
    .filter(observed);
}

/** 1 for each node that one of the columns reaches within a cycle. */
function reachedFrom({ nodeCount, sources, fanin: { start, items } }: Model, columns: number[]): Uint8Array {
  const reached = new Uint8Array(nodeCount);
  for (const column of columns) reached[sources[column]] = 1;
  for (let node = 0; node < nodeCount; node++)
    for (let edge = start[node]; edge < start[node + 1]; edge++)
      reached[node] |= reached[nodeOf(items[edge])];
  return reached;
}
