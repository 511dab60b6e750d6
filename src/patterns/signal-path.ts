/** Follows a signal backwards through buffers, inverters and whatever steady inputs make into one. */
import { type Lists, listAt } from '../common/arrays.ts';
import type { Storage } from '../netlist/cell-type.ts';
import { evaluate, type Logic, leavesOf, type Trit, X } from '../netlist/logic.ts';
import { driversOf, type FlipFlop, type Netlist, OPEN, outputIndex, typeOf } from '../netlist/netlist.ts';

/** One cell on the way back: the signal comes `from` an input pin of the netlist, or from the cell's stored `bit`. */
export type Step = { inverts: boolean } & ({ from: number } | { bit: number });

const LEVELS = [0, 1] as const;

export class SignalPaths {
  private readonly netlist: Netlist;
  private readonly drivers: Lists;
  private readonly inputs: Map<number, number>;
  /** For each net, its value under the ties and the steady inputs. */
  private readonly steady: Uint8Array;

  /** `steady` gives the values of some inputs, by index. */
  constructor(netlist: Netlist, steady: ReadonlyMap<number, Trit> = new Map()) {
    this.netlist = netlist;
    this.drivers = driversOf(netlist);
    this.inputs = new Map(netlist.inputs.map(({ net }, input) => [net, input]));
    this.steady = new Uint8Array(netlist.netNames.length).fill(X);
    for (const { net, value } of netlist.ties) this.steady[net] = value;
    for (const [input, value] of steady) this.steady[netlist.inputs[input].net] = value;
    for (const net of steady.size > 0 ? netlist.netOrder : []) {
      const driver = this.driverOf(net);
      if (driver) this.steady[net] = evaluate(driver.logic, (pin) => this.valueAt(driver.cell, pin));
    }
  }

  /** The input that drives a net. */
  inputAt(net: number): number | undefined {
    return this.inputs.get(net);
  }

  /** The step back from a net, if its driver passes on one signal alone. */
  stepBack(net: number): (Step & { cell: number }) | undefined {
    const driver = this.driverOf(net);
    const step = driver && this.follows(driver.cell, driver.logic);
    return driver && step && { ...step, cell: driver.cell };
  }

  /** The one signal that an expression of a cell passes on. `forced` sets one of the cell's pins. */
  follows(cell: number, logic: Logic, forced?: { pin: number; value: Trit }): Step | undefined {
    const pinAt = (pin: number): Trit => (pin === forced?.pin ? forced.value : this.valueAt(cell, pin));
    for (const pin of new Set(leavesOf(logic))) {
      if (pinAt(pin) !== X) continue;
      const [low, high] = LEVELS.map((value) => evaluate(logic, (at) => (at === pin ? value : pinAt(at))));
      if (low + high === 1) return { from: this.netlist.pinStart[cell] + pin, inverts: low === 1 };
    }
    for (const bit of new Set(leavesOf(logic, 'state'))) {
      const [low, high] = LEVELS.map((value) => evaluate(logic, pinAt, (at) => (at === bit ? value : X)));
      if (low + high === 1) return { bit, inverts: low === 1 };
    }
    return undefined;
  }

  /** Where the signal on a net starts: at an input, at other logic, or in a stored bit. */
  originOf(start: number): { net: number; inverted: boolean; stored?: { cell: number; bit: number } } {
    let [net, inverted] = [start, false];
    for (let step = this.stepBack(net); step; step = this.stepBack(net)) {
      inverted = inverted !== step.inverts;
      if ('bit' in step) return { net, inverted, stored: step };
      net = this.netlist.pinNet[step.from];
    }
    return { net, inverted };
  }

  /** The input that sets a cell's pin through buffers and inverters, and its level when the pin has `value`. */
  controlOf(cell: number, pin: number, value: 0 | 1): [input: number, level: 0 | 1][] {
    const { net, inverted } = this.originOf(this.netlist.pinNet[this.netlist.pinStart[cell] + pin]);
    const input = this.inputAt(net);
    return input === undefined ? [] : [[input, (value ^ Number(inverted)) as 0 | 1]];
  }

  /** The inputs that set or reset any of the flip-flops asynchronously, each with the level that does so. */
  resetInputs(flipFlops: FlipFlop[]): Map<number, 0 | 1> {
    return new Map(
      flipFlops.flatMap(({ cell, storage }) =>
        resetPins(storage).flatMap(({ pin, value }) => this.controlOf(cell, pin, value)),
      ),
    );
  }

  /** The only pin that drives a net, unless it can let go of it. */
  driverOf(net: number): { pin: number; cell: number; logic: Logic } | undefined {
    const pins = net === OPEN ? [] : listAt(this.drivers, net);
    if (pins.length !== 1) return undefined;
    const cell = this.netlist.pinCell[pins[0]];
    const { logic, enable } = typeOf(this.netlist, cell).outputs[outputIndex(this.netlist, pins[0])];
    const drives = !enable || evaluate(enable, (pin) => this.valueAt(cell, pin)) === 1;
    return drives ? { pin: pins[0], cell, logic } : undefined;
  }

  private valueAt(cell: number, pin: number): Trit {
    const net = this.netlist.pinNet[this.netlist.pinStart[cell] + pin];
    return net === OPEN ? X : (this.steady[net] as Trit);
  }
}

/** The pins that set or reset a stored bit on their own, each with the value that does so. */
export function resetPins({ clear, preset }: Storage): { pin: number; value: 0 | 1 }[] {
  const asserting = (logic: Logic) =>
    [...new Set(leavesOf(logic))]
      .flatMap((pin) => LEVELS.map((value) => ({ pin, value })))
      .filter(({ pin, value }) => evaluate(logic, (at) => (at === pin ? value : X)) === 1);
  return [clear, preset].flatMap((logic) => (logic ? asserting(logic) : []));
}
