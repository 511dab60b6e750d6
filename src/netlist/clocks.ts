import { type Lists, listAt } from '../common/arrays.ts';
import { evaluate, type Logic, leavesOf, type Trit, X } from './logic.ts';
import { driversOf, type FlipFlop, flipFlopsOf, type Netlist, OPEN, outputIndex, typeOf } from './netlist.ts';

/** Which inputs are clocks, and how each flip-flop sees a pulse. */
export interface Clocking {
  /** In a scan pattern, a clock's column is pulsed when it holds the opposite of `idle`. */
  clocks: { input: number; idle: 0 | 1 }[];
  /**
   * For each flip-flop, its `clock` expression while the clocks are idle; X if no input settles it.
   * A pulse has both edges, so a flip-flop captures when the expression leaves this value.
   */
  idleLevel: Trit[];
}

/**
 * A clock is an input that, held at one level, settles the clock pins of flip-flops whatever the rest of the
 * circuit does. The input that settles most goes first, so the enable of a gated clock is not taken for one.
 */
export function findClocks(netlist: Netlist): Clocking {
  const flipFlops = flipFlopsOf(netlist);
  const idleLevel = flipFlops.map((): Trit => X);
  const clocks: Clocking['clocks'] = [];
  if (!flipFlops.some(({ storage }) => storage.clock)) return { clocks, idleLevel };

  const network = new ClockNetwork(netlist, flipFlops);
  const likely = (input: number): number => Number(/cl?o?c?k/i.test(netlist.inputs[input].name));
  const candidates = netlist.inputs
    .flatMap(({ net }, input) => (network.has(net) ? ([0, 1] as const).map((idle) => ({ input, idle })) : []))
    .map((clock) => ({ clock, settled: network.settledBy(netlist.inputs[clock.input].net, clock.idle) }))
    .sort((a, b) => b.settled.length - a.settled.length || likely(b.clock.input) - likely(a.clock.input));
  const taken = new Set<number>();
  for (const { clock, settled } of candidates) {
    const fresh = settled.filter(({ flipFlop }) => idleLevel[flipFlop] === X);
    if (fresh.length === 0 || taken.has(clock.input)) continue;
    for (const { flipFlop, level } of fresh) idleLevel[flipFlop] = level;
    taken.add(clock.input);
    clocks.push(clock);
  }
  return { clocks: clocks.sort((a, b) => a.input - b.input), idleLevel };
}

/** The logic that feeds clock pins. */
class ClockNetwork {
  private readonly netlist: Netlist;
  private readonly flipFlops: FlipFlop[];
  private readonly drivers: Lists;
  /** For each net of the network, the nets and the flip-flops that read it. */
  private readonly readers = new Map<number, { nets: number[]; flipFlops: number[] }>();
  /** The nets that ties alone settle. */
  private readonly tied: Map<number, Trit>;

  constructor(netlist: Netlist, flipFlops: FlipFlop[]) {
    this.netlist = netlist;
    this.flipFlops = flipFlops;
    this.drivers = driversOf(netlist);
    flipFlops.forEach(({ cell, storage }, index) => {
      if (storage.clock) for (const read of this.reads(cell, storage.clock)) read.flipFlops.push(index);
    });
    // A Map's iterator also visits the entries added on the way.
    for (const net of this.readers.keys()) {
      const driver = this.driverOf(net);
      if (driver) for (const read of this.reads(driver.cell, driver.logic)) read.nets.push(net);
    }
    this.tied = new Map(netlist.ties.map(({ net, value }) => [net, value]));
    for (const net of netlist.netOrder) {
      const driver = this.has(net) && this.driverOf(net);
      const value = driver ? this.valueOf(driver.cell, driver.logic, this.tied) : X;
      if (value !== X) this.tied.set(net, value);
    }
  }

  has(net: number): boolean {
    return this.readers.has(net);
  }

  /** The flip-flops whose clock is known once `source` is held at `value`. */
  settledBy(source: number, value: Trit): { flipFlop: number; level: Trit }[] {
    const known = new Map<number, Trit>([[source, value]]);
    const reached = new Set<number>();
    for (const net of known.keys()) {
      for (const flipFlop of this.readers.get(net)?.flipFlops ?? []) reached.add(flipFlop);
      for (const reader of this.readers.get(net)?.nets ?? []) {
        const driver = !this.tied.has(reader) && this.driverOf(reader);
        const result = driver ? this.valueOf(driver.cell, driver.logic, known) : X;
        if (result !== X) known.set(reader, result);
      }
    }
    return [...reached].flatMap((flipFlop) => {
      const { cell, storage } = this.flipFlops[flipFlop];
      const level = this.valueOf(cell, storage.clock as Logic, known);
      return level === X ? [] : [{ flipFlop, level }];
    });
  }

  private reads(cell: number, logic: Logic): { nets: number[]; flipFlops: number[] }[] {
    const nets = leavesOf(logic).map((pin) => this.netlist.pinNet[this.netlist.pinStart[cell] + pin]);
    return nets
      .filter((net) => net !== OPEN)
      .map((net) => {
        const entry = this.readers.get(net) ?? { nets: [], flipFlops: [] };
        this.readers.set(net, entry);
        return entry;
      });
  }

  private driverOf(net: number): { cell: number; logic: Logic } | undefined {
    const [pin] = listAt(this.drivers, net);
    if (pin === undefined) return undefined;
    const cell = this.netlist.pinCell[pin];
    const { logic, enable } = typeOf(this.netlist, cell).outputs[outputIndex(this.netlist, pin)];
    return enable ? undefined : { cell, logic };
  }

  private valueOf(cell: number, logic: Logic, known: Map<number, Trit>): Trit {
    return evaluate(logic, (pin) => {
      const net = this.netlist.pinNet[this.netlist.pinStart[cell] + pin];
      return known.get(net) ?? this.tied.get(net) ?? X;
    });
  }
}
