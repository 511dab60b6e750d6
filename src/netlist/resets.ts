import { inputError } from '../common/errors.ts';
import { listSome } from '../common/wording.ts';
import type { CellType, Storage } from './cell-type.ts';
import { and, constant, type Logic, not, or, state, substitute, X } from './logic.ts';
import type { Netlist } from './netlist.ts';
import { orderNets } from './order.ts';

const isAsynchronous = ({ clear, preset }: Storage): boolean => clear !== undefined || preset !== undefined;

/**
 * The netlist with each asynchronous set and reset acting on its flip-flop's outputs at once, not only on the next
 * state. Cells, pins and fault sites keep their numbers.
 */
export function withImmediateResets(netlist: Netlist): Netlist {
  if (!netlist.types.some(({ storage }) => storage.some(isAsynchronous))) return netlist;
  const changed = { ...netlist, types: netlist.types.map(immediate) };
  const sorted = orderNets(changed);
  if ('order' in sorted) return { ...changed, netOrder: sorted.order };
  const nets = listSome(sorted.loop.map((net) => netlist.netNames[net]));
  throw inputError(
    'racing-reset',
    `A flip-flop sets or resets itself asynchronously, through the nets ${nets}. That pulse cannot be simulated cycle by cycle. Use mode "scan".`,
  );
}

function immediate(type: CellType): CellType {
  if (!type.storage.some(isAsynchronous)) return type;
  const shown = type.storage.map(shownValue);
  const reading = (logic: Logic, except?: number): Logic =>
    substitute(logic, (leaf) => (leaf.op === 'state' && leaf.index !== except ? shown[leaf.index] : leaf));
  return {
    ...type,
    outputs: type.outputs.map(({ name, logic, enable }) => ({
      name,
      logic: reading(logic),
      ...(enable && { enable: reading(enable) }),
    })),
    // A bit's own set and reset override its next state anyway.
    storage: type.storage.map((storage, bit) => ({ ...storage, next: reading(storage.next, bit) })),
  };
}

function shownValue({ clear, preset, both }: Storage, bit: number): Logic {
  const set = preset ? or([state(bit), preset]) : state(bit);
  if (!clear) return set;
  const clearWins = and([set, not(clear)]);
  if (!preset || both === 0) return clearWins;
  return or([clearWins, both === 1 ? preset : and([preset, constant(X)])]);
}
