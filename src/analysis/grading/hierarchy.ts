import { type FaultSet, siteOfCode } from '../../faults/fault-set.ts';
import { sitesOf } from '../../faults/sites.ts';
import { countsAsDetected, STATUS } from '../../faults/status.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { type Coverage, percent } from './coverage.ts';

/** The faults inside one instance, those of the instances within it included. */
export interface BlockCoverage extends Coverage {
  /** Such as `core/alu`. */
  instance: string;
  testCoverage: number;
}

interface Block {
  instance: string;
  parent?: Block;
  total: number;
  detected: number;
  undetectable: number;
}

/** Every instance that holds a fault, parents before their children. A flat netlist has none. */
export function coverageByHierarchy(
  netlist: Netlist,
  { codes }: FaultSet,
  status: Uint8Array,
): BlockCoverage[] {
  const blocks = new Map<string, Block>();
  const blockAround = (name: string): Block | undefined => {
    const missing: string[] = [];
    let parent: Block | undefined;
    for (let end = name.lastIndexOf('/'); end > 0 && !parent; end = name.lastIndexOf('/', end - 1)) {
      parent = blocks.get(name.slice(0, end));
      if (!parent) missing.push(name.slice(0, end));
    }
    for (const instance of missing.reverse()) {
      parent = { instance, parent, total: 0, detected: 0, undetectable: 0 };
      blocks.set(instance, parent);
    }
    return parent;
  };
  const blockOfCell = netlist.cellNames.map(blockAround);
  if (blocks.size === 0) return [];

  const { pin } = sitesOf(netlist);
  for (let fault = 0; fault < codes.length; fault++) {
    const at = pin[siteOfCode(codes[fault])];
    const block = at < 0 ? undefined : blockOfCell[netlist.pinCell[at]];
    if (!block) continue;
    block.total++;
    if (countsAsDetected(status[fault])) block.detected++;
    if (status[fault] === STATUS.untestable || status[fault] === STATUS.redundant) block.undetectable++;
  }
  for (const { parent, total, detected, undetectable } of [...blocks.values()].reverse()) {
    if (!parent) continue;
    parent.total += total;
    parent.detected += detected;
    parent.undetectable += undetectable;
  }
  return [...blocks.values()]
    .filter(({ total }) => total > 0)
    .map(({ instance, total, detected, undetectable }) => ({
      instance,
      total,
      detected,
      coverage: percent(detected, total),
      testCoverage: percent(detected, total - undetectable),
    }));
}
