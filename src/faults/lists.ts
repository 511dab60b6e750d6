import type { Netlist } from '../netlist/netlist.ts';
import { collapsedFaults } from './collapse.ts';
import { type FaultModel, type FaultSet, pinFaults } from './fault-set.ts';
import { sitesOf } from './sites.ts';
import { ssbddFaults } from './ssbdd/faults.ts';
import { countNodes } from './ssbdd/graphs.ts';
import { networkOf } from './ssbdd/network.ts';

/** The fault lists that a job can ask for by name. */
export const FAULT_LISTS = {
  pins: pinFaults,
  collapsed: collapsedFaults,
  ssbdd: ssbddFaults,
} satisfies Record<string, (netlist: Netlist, model: FaultModel) => FaultSet>;

export type FaultListName = keyof typeof FAULT_LISTS;

/** The length of each named list of stuck-at faults, in time linear in the netlist. */
export function countFaults(netlist: Netlist): Record<FaultListName, number> {
  return {
    pins: 2 * sitesOf(netlist).count,
    collapsed: collapsedFaults(netlist).codes.length,
    ssbdd: 2 * countNodes(networkOf(netlist)),
  };
}
