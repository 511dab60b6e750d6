/** What the structure alone says no pattern can detect. */
import { IntList } from '../common/arrays.ts';
import { effectsOf, type FaultSet } from '../faults/fault-set.ts';
import { X } from '../netlist/logic.ts';
import { driverOfLine, KIND, lineFault, type Model, nodeOf } from './model.ts';

/** 1 for each fault that is tied to its stuck value (for a transition, to either) or reaches no observation point. */
export function untestableFaults(model: Model, faults: FaultSet, sequential = false): Uint8Array {
  const { codes, model: faultModel } = faults;
  const tied = tiedValues(model);
  const reaches = reachesOutput(model, sequential);
  const seen = (line: number): number =>
    reaches[line < model.nodeCount ? line : model.edgeNode[line - model.nodeCount]];
  const untestable = new Uint8Array(codes.length);
  for (let fault = 0; fault < codes.length; fault++) {
    const effects = effectsOf(faults, fault);
    const code = lineFault(model, codes[fault], faultModel);
    const value = tied[driverOfLine(model, code >> 1)];
    if (effects) untestable[fault] = Number(!effects.some(({ site }) => seen(model.siteLine[site] >> 1)));
    else if (!seen(code >> 1) || (faultModel === 'transition' ? value !== X : value === (code & 1)))
      untestable[fault] = 1;
  }
  return untestable;
}

/** For each node, the value that constants force on it, or X. */
export function tiedValues({ nodeCount, kind, fanin: { start, items } }: Model): Uint8Array {
  const tied = new Uint8Array(nodeCount).fill(X);
  for (let node = Math.max(0, kind.indexOf(KIND.zero)); node < nodeCount; node++) {
    if (kind[node] === KIND.source || kind[node] === KIND.unknown) continue;
    let ones = 0;
    let zeros = Number(kind[node] === KIND.zero);
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const input = tied[nodeOf(items[edge])];
      if (input === (items[edge] & 1)) zeros++;
      else if (input !== X) ones++;
    }
    const inputs = start[node + 1] - start[node];
    if (kind[node] === KIND.xor) tied[node] = ones + zeros === inputs ? ones & 1 : X;
    else tied[node] = zeros > 0 ? 0 : ones === inputs ? 1 : X;
  }
  return tied;
}

/** 1 for each node with a path to a sink; without scan, to a primary output through any flip-flops. */
function reachesOutput(
  { nodeCount, fanin, sinks, sources, inputCount }: Model,
  sequential: boolean,
): Uint8Array {
  const outputs = sinks.length - (sources.length - inputCount);
  const nextStateOf = new Map<number, number>();
  if (sequential)
    for (const [index, source] of sources.subarray(inputCount).entries())
      nextStateOf.set(source, sinks[outputs + index]);
  const reaches = new Uint8Array(nodeCount);
  const found = new IntList(nodeCount);
  const visit = (node: number): void => {
    if (!reaches[node]) found.add(node);
    reaches[node] = 1;
  };
  for (const sink of sequential ? sinks.subarray(0, outputs) : sinks) visit(sink);
  for (let at = 0; at < found.length; at++) {
    const node = found.at(at);
    for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++) visit(nodeOf(fanin.items[edge]));
    if (sequential) visit(nextStateOf.get(node) ?? node);
  }
  return reaches;
}
