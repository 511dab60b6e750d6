/**
 * What it takes to detect a fault. Within a fan-out-free region there is one path, so a fault comes down to
 * conditions on the good circuit under which it flips the region's root, and to that flip being seen.
 */
import { type IntList, shared } from '../../common/arrays.ts';
import type { ConditionalFault, FaultSet } from '../../faults/fault-set.ts';
import type { Graph } from '../../model/graph.ts';
import {
  driverOfLine,
  KIND,
  lineFault,
  literal,
  type Model,
  nodeOf,
  regionOfLine,
  rootOf,
} from '../../model/model.ts';
import { equivalentFaults, SharingGraphBuilder } from '../../model/program.ts';

/** Stuck-at faults as the searches see them. */
export interface Targets {
  model: Model;
  /** For each target, the line that it flips, and the literal that is true when it does. */
  line: Int32Array;
  excited: Int32Array;
}

/** `conditions` continues the model with the nodes of those literals that it lacks. */
export function targetsOf(model: Model, faults: FaultSet): { targets: Targets; conditions: Graph } {
  const { codes, conditional } = faults;
  const line = shared(Int32Array, codes.length);
  const excited = shared(Int32Array, codes.length);
  const sameAs = equivalentFaults(model);
  const conditions = new SharingGraphBuilder(64, model.nodeCount);
  for (let fault = 0; fault < codes.length; fault++) {
    // A stuck-at fault within a cell has one effect.
    const effect = (conditional?.[fault] as ConditionalFault | undefined)?.effects[0];
    const code = sameAs[lineFault(model, codes[fault])];
    line[fault] = (effect ? model.siteLine[effect.site] : code) >> 1;
    excited[fault] = effect
      ? conditions.logic(effect.when, ({ index }) => model.netLiteral[index])
      : literal(driverOfLine(model, code >> 1), code & 1);
  }
  return { targets: { model, line, excited }, conditions: conditions.finish() };
}

export function rootOfTarget({ model, line }: Targets, target: number): number {
  return rootOf(model, regionOfLine(model, line[target]));
}

/**
 * Fills `conditions` with what makes a target flip its root: literals that must be true, and `~node` for
 * each node that must be known, whatever its value.
 */
export function listConditions(targets: Targets, target: number, conditions: IntList): void {
  const { kind, fanin, fanout, edgeNode, nodeCount } = targets.model;
  const root = rootOfTarget(targets, target);
  conditions.length = 0;
  conditions.add(targets.excited[target]);
  conditions.add(~driverOfLine(targets.model, targets.line[target]));
  for (let line = targets.line[target]; line !== root; ) {
    const edge = line < nodeCount ? fanout.items[fanout.start[line]] : line - nodeCount;
    line = edgeNode[edge];
    for (let side = fanin.start[line]; side < fanin.start[line + 1]; side++) {
      if (side !== edge)
        conditions.add(kind[line] === KIND.xor ? ~nodeOf(fanin.items[side]) : fanin.items[side]);
    }
  }
}
