import { IntList, type Lists, shared } from '../common/arrays.ts';
import { type Effect, type FaultSet, siteOfCode } from '../faults/fault-set.ts';
import type { Logic } from '../netlist/logic.ts';
import { GraphBuilder } from './graph.ts';
import { driverOfLine, KIND, lineFault, lineOfEdge, literal, type Model } from './model.ts';
import { type NodeRecords, writeNodes } from './records.ts';
import { type RegionRecords, writeRegions } from './steps.ts';

/**
 * A model and a fault set, as the kernel runs them. Every fault model comes down to *rows*: a line, and a literal
 * that is true where the line is wrong. Faults that always fail alike share a row.
 */
export interface Program extends NodeRecords, RegionRecords {
  /** For each fault, its rows: one, unless it has several effects. No pattern detects two of them. */
  faultRows: Lists;
  /** Whether a fault's site must also have had its stuck value in the frame before. */
  transition: boolean;
  /** Whether any node is X whatever the patterns. */
  makesUnknown: boolean;
}

const NO_EFFECTS: Effect[] = [];
const PLAIN = {};
const compiled = new WeakMap<Model, WeakMap<FaultSet, Program>>();

/** The program for a fault set, kept for as long as the set and the model are. */
export function programFor(model: Model, faults: FaultSet): Program {
  const known = compiled.get(model) ?? new WeakMap<FaultSet, Program>();
  const program = known.get(faults) ?? compileProgram(model, faults);
  compiled.set(model, known.set(faults, program));
  return program;
}

function compileProgram(
  model: Model,
  { model: faultModel, codes, conditional, siteNets }: FaultSet,
): Program {
  const transition = faultModel === 'transition';
  const sameAs = transition ? undefined : equivalentFaults(model);
  const conditions = new SharingGraphBuilder(64, model.nodeCount);
  const start = shared(Int32Array, codes.length + 1);
  const lines = new IntList(codes.length);
  const now = new IntList(codes.length);
  const before = new IntList(codes.length);
  for (let fault = 0; fault < codes.length; fault++) {
    const own = lineFault(model, codes[fault], faultModel);
    const code = sameAs ? sameAs[own] : own;
    // A line held at 0 is wrong where it should be 1.
    const wrong = literal(driverOfLine(model, code >> 1), code & 1);
    const { effects, local }: Partial<Record<'effects' | 'local', Effect[]>> = conditional?.[fault] ?? PLAIN;
    if (!effects && !local) {
      lines.add(code >> 1);
      now.add(wrong);
    }
    for (const { site, when } of effects ?? NO_EFFECTS) {
      lines.add(model.siteLine[site] >> 1);
      conditions.moveTo(-1);
      now.add(conditions.logic(when, ({ index }) => model.netLiteral[index]));
    }
    for (const { site, when } of local ?? NO_EFFECTS) {
      const origin = siteOfCode(codes[fault]);
      lines.add(model.siteLine[origin + site] >> 1);
      conditions.moveTo(origin);
      now.add(
        conditions.logic(when, ({ index }) => model.netLiteral[(siteNets as Int32Array)[origin + index]]),
      );
    }
    while (before.length < lines.length) before.add(transition ? wrong ^ 1 : 0);
    start[fault + 1] = lines.length;
  }
  const extra = conditions.finish();
  const { rowOf, ...regions } = writeRegions(model, {
    lines: lines.view(),
    now: now.view(),
    before: before.view(),
  });
  const makesUnknown = model.kind.includes(KIND.unknown) || extra.kind.includes(KIND.unknown);
  return {
    ...writeNodes(model, extra),
    ...regions,
    faultRows: { start, items: rowOf },
    transition,
    makesUnknown,
  };
}

/** For each stuck-at fault of a line (`2 * line + value`), the equivalent one nearest its region's root. */
export function equivalentFaults(model: Model): Int32Array {
  const { kind, fanin, edgeNode, nodeCount } = model;
  const sameAs = new Int32Array(2 * (nodeCount + edgeNode.length));
  for (let fault = 0; fault < sameAs.length; fault++) sameAs[fault] = fault;
  for (let edge = edgeNode.length - 1; edge >= 0; edge--) {
    const gate = edgeNode[edge];
    if (kind[gate] === KIND.xor) continue;
    const stuckLow = 2 * lineOfEdge(model, edge) + (fanin.items[edge] & 1);
    sameAs[stuckLow] = sameAs[2 * gate];
    if (fanin.start[gate + 1] - fanin.start[gate] === 1) sameAs[stuckLow ^ 1] = sameAs[2 * gate + 1];
  }
  return sameAs;
}

/** Makes each distinct node once: the defects of a cell name the same few input vectors again and again. */
export class SharingGraphBuilder extends GraphBuilder {
  private readonly built = new Map<Logic, number>();
  private readonly made = new Map<string, number>();
  private origin = -1;

  /** Sets the site from which a cell fault's leaves count; -1 for conditions over nets. */
  moveTo(origin: number): void {
    if (origin === this.origin) return;
    this.origin = origin;
    this.built.clear();
    this.made.clear();
  }

  /** Conditions also share whole subexpressions, which have the same leaves until the next move. */
  override logic(logic: Logic, leaf: (leaf: Logic & { index: number }) => number): number {
    const built = this.built.get(logic) ?? super.logic(logic, leaf);
    if ('of' in logic) this.built.set(logic, built);
    return built;
  }

  override node(kind: number, inputs: readonly number[] = []): number {
    const key = `${kind} ${inputs}`;
    const node = this.made.get(key) ?? super.node(kind, inputs);
    this.made.set(key, node);
    return node;
  }
}
