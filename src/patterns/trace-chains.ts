/** Finds scan chains in a netlist, backwards from their scan-out ports. */
import { type FlipFlop, flipFlopsOf, type Netlist } from '../netlist/netlist.ts';
import { SignalPaths } from './signal-path.ts';
import type { ScanChain } from './stimulus.ts';

export type TracedChain = Required<Omit<ScanChain, 'name'>>;

/** What feeds a flip-flop or a port while the chains shift: an input, or a flip-flop. */
type Link = { inverts: boolean } & ({ input: number } | { flipFlop: number });

export class ChainTracer {
  /** The inputs that enable scan, each with the value that shifts. */
  readonly enables = new Map<number, 0 | 1>();
  /** Those, the resets at rest, and the inputs given as `steady`. */
  readonly shifting: Map<number, 0 | 1>;
  private readonly netlist: Netlist;
  private readonly flipFlops: FlipFlop[];
  /** For each cell that stores bits, its first flip-flop. */
  private readonly firstOf = new Map<number, number>();
  private readonly paths: SignalPaths;

  constructor(netlist: Netlist, steady: Map<number, 0 | 1>) {
    this.netlist = netlist;
    this.flipFlops = flipFlopsOf(netlist);
    const wires = new SignalPaths(netlist);
    this.flipFlops.forEach(({ cell, bit, storage: { scan } }, index) => {
      if (bit === 0) this.firstOf.set(cell, index);
      for (const [input, level] of scan ? wires.controlOf(cell, scan.enablePin, scan.shiftValue) : [])
        this.enables.set(input, level);
    });
    const asserted = wires.resetInputs(this.flipFlops.filter(({ storage }) => storage.scan));
    const resets = Array.from(asserted, ([input, level]) => [input, level === 1 ? 0 : 1] as const);
    this.shifting = new Map([...resets, ...this.enables, ...steady]);
    this.paths = new SignalPaths(netlist, this.shifting);
  }

  /** The chain that ends at an output, if it can be followed all the way to an input. */
  trace(output: number): TracedChain | undefined {
    const flipFlops: number[] = [];
    // Counted from the scan-out port at first.
    const parities = [false];
    let parity = this.netlist.outputs[output].inverted ?? false;
    let link = this.linkAt(this.netlist.outputs[output].net);
    for (let steps = 0; link && steps <= this.flipFlops.length; steps++) {
      parity = parity !== link.inverts;
      if ('input' in link) {
        const inverted = parities.reverse().map((each) => each !== parity);
        return steps > 0
          ? { input: link.input, output, flipFlops: flipFlops.reverse(), inverted }
          : undefined;
      }
      const { kind, scan } = this.flipFlops[link.flipFlop].storage;
      // A lock-up latch takes no shift cycle of its own.
      if (kind === 'flip-flop' || scan) {
        flipFlops.push(link.flipFlop);
        parities.push(parity);
      }
      link = this.linkInto(link.flipFlop);
    }
    return undefined;
  }

  /** Every chain of scan flip-flops. Where several outputs show its end, those that `prefer` names go first. */
  traceAll(prefer: (output: number) => boolean): TracedChain[] {
    const ends = new Set([...this.flipFlops.keys()].filter((index) => this.flipFlops[index].storage.scan));
    for (const index of [...ends]) {
      const link = this.linkInto(index);
      if (link && 'flipFlop' in link) ends.delete(link.flipFlop);
    }
    const outputs = [...this.netlist.outputs.keys()].sort((a, b) => Number(prefer(b)) - Number(prefer(a)));
    return outputs.flatMap((output) => {
      const link = this.linkAt(this.netlist.outputs[output].net);
      return (link && 'flipFlop' in link && ends.delete(link.flipFlop) && this.trace(output)) || [];
    });
  }

  private linkAt(start: number): Link | undefined {
    const { net, inverted: inverts, stored } = this.paths.originOf(start);
    if (stored) return { inverts, flipFlop: (this.firstOf.get(stored.cell) as number) + stored.bit };
    const input = this.paths.inputAt(net);
    return input === undefined ? undefined : { inverts, input };
  }

  private linkInto(flipFlop: number): Link | undefined {
    const { cell, bit, storage } = this.flipFlops[flipFlop];
    const forced = storage.scan && { pin: storage.scan.enablePin, value: storage.scan.shiftValue };
    const step = this.paths.follows(cell, storage.next, forced);
    if (!step) return undefined;
    // The bits of a bank shift into each other.
    if ('bit' in step) return { inverts: step.inverts, flipFlop: flipFlop - bit + step.bit };
    const link = this.linkAt(this.netlist.pinNet[step.from]);
    return link && { ...link, inverts: link.inverts !== step.inverts };
  }
}
