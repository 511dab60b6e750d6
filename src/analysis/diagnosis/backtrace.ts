/** The backtrace of one failing output through the SSBDDs, with the direction rule. */
import { Probe } from '../../engine/probe.ts';
import { simulate } from '../../engine/simulate.ts';
import type { TableData } from '../../engine/table/format.ts';
import { openTable } from '../../engine/table/reader.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { type FaultModel, faultName, pickFaults } from '../../faults/fault-set.ts';
import { ssbddFaults } from '../../faults/ssbdd/faults.ts';
import { type Ssbdd, TERMINAL_0, TERMINAL_1 } from '../../faults/ssbdd/graphs.ts';
import type { Design } from '../../model/design.ts';
import { X } from '../../netlist/logic.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { SHARD_ALIGNMENT } from '../grading/simulate.ts';
import { blocksOf } from './blocks.ts';

export interface BacktraceStep {
  /** The node's candidate in the `ssbdd` list: its variable held at the opposite of its value. */
  index: number;
  site: string;
  type: string;
  /** The stem or the observed site whose graph has the node. */
  block: string;
  /** The position of a step that reads this block; null at the failing point. */
  parent: number | null;
  /** Whether this fault alone makes the output fail. */
  sufficient: boolean;
}

export interface Backtrace {
  /** The nodes that the rule keeps, outputs first. */
  steps: BacktraceStep[];
  /** The nodes on the walks of those steps' graphs, before the rule. */
  visited: number;
}

interface Subject {
  design: Design;
  stimulus: Stimulus;
  faults: { model: FaultModel };
}

export function backtrace(subject: Subject, pattern: number, point: number, crew?: Crew): Backtrace {
  const { netlist } = subject.design;
  const blocks = blocksOf(netlist);
  const { ssbdd } = blocks;
  const values = variableValues(subject, ssbdd, pattern);
  const kept: { fault: number; block: number; parent: number | null }[] = [];
  const parents = new Map<number, number | null>(blocks.atPoint[point].map((block) => [block, null]));
  let visited = 0;
  for (const [block, parent] of parents) {
    const { nodes, value } = walk(ssbdd, block, values);
    visited += nodes.length;
    for (const node of nodes) {
      const variable = ssbdd.nodeVariable[node];
      // A graph is monotone in its literals, so only one that equals its value can turn it.
      if (value === X || (values[variable] ^ ssbdd.nodeInverted[node]) !== value) continue;
      for (const input of blocks.behind(variable)) if (!parents.has(input)) parents.set(input, kept.length);
      kept.push({ fault: 2 * node + (values[variable] ^ 1), block, parent });
    }
  }

  const faults = ssbddFaults(netlist, subject.faults.model === 'transition' ? 'transition' : 'stuck-at');
  const candidates = pickFaults(
    faults,
    kept.map(({ fault }) => fault),
  );
  const ignored = [...blocks.atPoint.keys()].filter((other) => other !== point);
  const first = pattern - (pattern % SHARD_ALIGNMENT);
  const options = { table: {}, range: { first, count: pattern - first + 1 } };
  const stimulus = { ...subject.stimulus, ignored, strobes: undefined, expected: undefined };
  const table = openTable(
    simulate(subject.design.model, stimulus, candidates, options, crew).table as TableData,
  );
  const last = table.blocks().at(-1);
  const offset = pattern - (last?.first ?? 0);
  const steps = kept.map(({ fault, block, parent }, position) => ({
    ...faultName(netlist, faults, fault),
    block: blocks.name(block),
    parent,
    sufficient: (((last?.row(position)?.[offset >>> 5] ?? 0) >>> offset) & 1) === 1,
  }));
  return { steps, visited };
}

/** The fault-free value of every variable: 0, 1 or X. */
function variableValues({ design: { model }, stimulus }: Subject, ssbdd: Ssbdd, pattern: number): Uint8Array {
  const { sourceCount, variableNet } = ssbdd;
  const values = new Uint8Array(variableNet.length).fill(X);
  const probe = new Probe(model, stimulus, { blockPatterns: 32 });
  probe.load(pattern - (pattern % 32));
  for (let variable = 0; variable < sourceCount; variable++) {
    if (variableNet[variable] < 0) continue;
    const literal = model.netLiteral[variableNet[variable]];
    for (const value of [0, 1])
      if ((probe.isTrue(literal ^ value ^ 1)[0] >>> pattern) & 1) values[variable] = value;
  }
  probe.close();
  for (let variable = sourceCount; variable < values.length; variable++) {
    values[variable] = walk(ssbdd, variable - sourceCount, values).value;
  }
  return values;
}

/** The nodes on the way through a graph, and its value. At an X the walk takes both edges. */
function walk(ssbdd: Ssbdd, graph: number, values: Uint8Array): { nodes: number[]; value: number } {
  const { graphStart, nodeVariable, nodeInverted, nodeZero, nodeOne } = ssbdd;
  const reached = new Set([graphStart[graph]]);
  for (const node of reached) {
    if (node < 0) continue;
    const literal = values[nodeVariable[node]] ^ nodeInverted[node];
    if (literal !== 1) reached.add(nodeZero[node]);
    if (literal !== 0) reached.add(nodeOne[node]);
  }
  const value = !reached.has(TERMINAL_0) ? 1 : reached.has(TERMINAL_1) ? X : 0;
  return { nodes: [...reached].filter((node) => node >= 0), value };
}
