import { listAt } from '../common/arrays.ts';
import { listSome, plural } from '../common/wording.ts';
import type { CellType, Storage } from './cell-type.ts';
import { foldConstants } from './factor.ts';
import { and, constant, type Logic, leavesOf, not, or, substitute, X } from './logic.ts';
import { driversOf, type Netlist, OPEN, outputIndex, typeOf } from './netlist.ts';
import { orderNets } from './order.ts';

/** What a net leads to through logic, as bits. */
const TO_CLOCK = 1;
const TO_DATA = 2;

/**
 * The netlist with the latches of its clock gates made transparent. Such a latch only keeps the enable steady
 * during a pulse, so a cycle sees the enable itself. Every other latch stays a stored bit. Both get a warning.
 */
export function openClockGates(netlist: Netlist): Netlist {
  const hasLatch = netlist.types.map(({ storage }) => storage.some(({ kind }) => kind === 'latch'));
  if (!hasLatch.includes(true)) return netlist;
  const reach = reachOfNets(netlist);
  const latches = [...netlist.cellType.keys()].filter((cell) => hasLatch[netlist.cellType[cell]]);
  const gates = latches.filter((cell) => isClockGate(netlist, cell, reach));
  const opened = withTransparent(netlist, gates);

  const warnings = [...netlist.warnings];
  const warn = (cells: number[], noun: string, nouns: string, how: string): void => {
    const names = listSome(
      cells.map((cell) => netlist.cellNames[cell]),
      5,
    );
    if (cells.length > 0) warnings.push(`${plural(cells.length, noun, nouns)} ${how}: ${names}.`);
  };
  const stores = (cell: number): boolean => typeOf(opened, cell).storage.length > 0;
  warn(
    latches.filter((cell) => !stores(cell)),
    'clock gate has its latch',
    'clock gates have their latches',
    'simulated as transparent',
  );
  warn(
    latches.filter(stores),
    'latch is',
    'latches are',
    'cut like a flip-flop, so no pattern passes through while it is open',
  );
  return { ...opened, warnings };
}

/** An integrated gate shows itself by combining the bit with the latch's own clock. */
function isClockGate(netlist: Netlist, cell: number, reach: Uint8Array): boolean {
  const { inputs, outputs, storage } = typeOf(netlist, cell);
  const [{ next, clock }] = storage;
  if (storage.length > 1 || !clock || leavesOf(next, 'state').length > 0) return false;
  const clockPins = leavesOf(clock);
  if (outputs.some(({ logic }) => leavesOf(logic).some((pin) => clockPins.includes(pin)))) return true;
  const nets = netlist.pinNet.subarray(netlist.pinStart[cell] + inputs.length, netlist.pinStart[cell + 1]);
  return nets.reduce((all, net) => (net === OPEN ? all : all | reach[net]), 0) === TO_CLOCK;
}

function reachOfNets(netlist: Netlist): Uint8Array {
  const { pinNet, pinStart, pinCell, netOrder } = netlist;
  const reach = new Uint8Array(netlist.netNames.length);
  const mark = (cell: number, logic: Logic | undefined, what: number): void => {
    for (const pin of logic ? leavesOf(logic) : []) {
      if (pinNet[pinStart[cell] + pin] !== OPEN) reach[pinNet[pinStart[cell] + pin]] |= what;
    }
  };
  for (const { net } of netlist.outputs) reach[net] = TO_DATA;
  for (let cell = 0; cell < netlist.cellType.length; cell++) {
    for (const { clock, next, clear, preset } of typeOf(netlist, cell).storage) {
      mark(cell, clock, TO_CLOCK);
      for (const logic of [next, clear, preset]) mark(cell, logic, TO_DATA);
    }
  }
  const drivers = driversOf(netlist);
  for (const net of netOrder.toReversed()) {
    for (const pin of listAt(drivers, net)) {
      const { logic, enable } = typeOf(netlist, pinCell[pin]).outputs[outputIndex(netlist, pin)];
      for (const read of [logic, enable]) mark(pinCell[pin], read, reach[net]);
    }
  }
  return reach;
}

/** The netlist is left as it is if the open latches would close a loop. */
function withTransparent(netlist: Netlist, cells: number[]): Netlist {
  const chosen = new Set(cells);
  const variants = new Map<CellType, CellType>();
  const typeIds = new Map<CellType, number>();
  const cellType = netlist.cellType.map((id, cell) => {
    let type = netlist.types[id];
    if (chosen.has(cell)) {
      if (!variants.has(type)) variants.set(type, transparent(type));
      type = variants.get(type) as CellType;
    }
    if (!typeIds.has(type)) typeIds.set(type, typeIds.size);
    return typeIds.get(type) as number;
  });
  const changed = { ...netlist, types: [...typeIds.keys()], cellType };
  const sorted = orderNets(changed);
  return 'loop' in sorted ? netlist : { ...changed, netOrder: sorted.order };
}

function transparent(type: CellType): CellType {
  const value = passedValue(type.storage[0]);
  const open = (logic: Logic): Logic =>
    foldConstants(substitute(logic, (leaf) => (leaf.op === 'state' ? value : leaf)));
  const outputs = type.outputs.map(({ name, logic, enable }) =>
    enable ? { name, logic: open(logic), enable: open(enable) } : { name, logic: open(logic) },
  );
  return { ...type, outputs, storage: [] };
}

function passedValue({ next, clear = constant(0), preset = constant(0), both }: Storage): Logic {
  return or([and([not(clear), or([next, preset])]), and([clear, preset, constant(both ?? X)])]);
}
