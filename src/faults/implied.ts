/** Faults that shifting the scan chains detects, although no capture need show them. */
import { leavesOf } from '../netlist/logic.ts';
import { type FlipFlop, flipFlopsOf, type Netlist } from '../netlist/netlist.ts';
import { resetPins, SignalPaths } from '../patterns/signal-path.ts';
import type { ScanChain } from '../patterns/stimulus.ts';
import { type FaultModel, faultCode } from './fault-set.ts';
import { sitesOf } from './sites.ts';

/**
 * By fault code, 1 for the faults that are credited, and 1 for those that leave the fault list.
 *
 * - Both faults of each site on the scan path are credited.
 * - Stuck-at: so are both on the clock trees, the one that forces capture mode on the scan-enable trees, and the one
 *   that asserts it on the set and reset trees.
 * - Transition: those trees are excluded, since they do not switch at speed.
 */
export function impliedFaults(
  netlist: Netlist,
  chains: readonly ScanChain[],
  model: FaultModel,
): { implied: Uint8Array; excluded: Uint8Array } {
  const sites = sitesOf(netlist);
  const implied = new Uint8Array(2 * sites.count);
  const excluded = new Uint8Array(2 * sites.count);
  if (chains.length === 0 || model === 'defect') return { implied, excluded };

  const paths = new SignalPaths(netlist);
  const flipFlops = flipFlopsOf(netlist);
  const mark = (marks: Uint8Array, site: number, values: readonly number[]): void => {
    for (const value of site < 0 ? [] : values) markTree(netlist, paths, marks, site, value);
  };
  for (const chain of chains) {
    mark(implied, sites.firstOutput + chain.output, BOTH);
    for (const index of chain.flipFlops) {
      const { cell, storage } = flipFlops[index];
      const siteOf = (pin: number): number => sites.ofPin[netlist.pinStart[cell] + pin];
      mark(implied, siteOf(storage.scan?.inPin ?? storage.dataPin), BOTH);
      for (const { pin, values } of controlFaults(flipFlops[index])) {
        if (model === 'transition') mark(excluded, siteOf(pin), BOTH);
        else mark(implied, siteOf(pin), values);
      }
    }
  }
  return { implied: implied.map((credited, code) => credited & ~excluded[code]), excluded };
}

const BOTH = [0, 1];

/** A flip-flop's control pins, each with the stuck values that stop it from shifting. */
function controlFaults({ storage }: FlipFlop): { pin: number; values: number[] }[] {
  const { clock, scan } = storage;
  return [
    ...(clock ? leavesOf(clock) : []).map((pin) => ({ pin, values: BOTH })),
    ...(scan ? [{ pin: scan.enablePin, values: [1 - scan.shiftValue] }] : []),
    ...resetPins(storage).map(({ pin, value }) => ({ pin, values: [value] })),
  ];
}

/** Marks a fault on a site that reads a net, and its equals back through buffers and inverters. */
function markTree(
  netlist: Netlist,
  paths: SignalPaths,
  marks: Uint8Array,
  start: number,
  stuck: number,
): void {
  const sites = sitesOf(netlist);
  // A marked fault has had the rest of its tree marked.
  for (let site = start, value = stuck; site >= 0 && !marks[faultCode(site, value)]; ) {
    marks[faultCode(site, value)] = 1;
    const net = sites.net[site];
    const input = paths.inputAt(net);
    if (input !== undefined) marks[faultCode(input, value)] = 1;
    const driver = paths.driverOf(net);
    if (driver) marks[faultCode(sites.ofPin[driver.pin], value)] = 1;
    const step = paths.stepBack(net);
    if (!step || !('from' in step)) return;
    site = sites.ofPin[step.from];
    value ^= Number(step.inverts);
  }
}
