/** Writes the program that takes the good circuit from one state to the next. See layout.ts for its form. */
import { groupByKey, IntList } from '../../common/arrays.ts';
import { KIND, type Model, nodeOf } from '../../model/model.ts';
import { SHAPE_XOR, SIGNAL_BYTES } from './layout.ts';

const SHAPES = [2, 4, SHAPE_XOR];

/** The program, for signals that start at address `signals`, and how many of those it has. */
export function writeSteps(model: Model, signals: number): { steps: Int32Array; signalCount: number } {
  const { nodeCount, kind, fanin, sources, sinks, inputCount } = model;
  const nextStates = sinks.subarray(sinks.length - (sources.length - inputCount));
  const signalOf = Int32Array.from(kind, (each) => (each === KIND.zero ? 0 : 1));
  let signalCount = 2;
  for (const source of sources) signalOf[source] = signalCount++;

  const steps = new IntList(3 * nodeCount);
  const addRun = (shape: number, gates: Int32Array): void => {
    if (gates.length === 0) return;
    steps.add(shape);
    steps.add(gates.length);
    for (const gate of gates) {
      for (let pin = 0; pin < (shape === 4 ? 4 : 2); pin++) {
        const literal = fanin.items[Math.min(fanin.start[gate] + pin, fanin.start[gate + 1] - 1)];
        steps.add(signals + SIGNAL_BYTES * signalOf[nodeOf(literal)] + (literal & 1));
      }
      signalOf[gate] = signalCount++;
    }
  };
  const runOf = runsOf(model, nextStates);
  const { start, items } = groupByKey(runOf, runOf.reduce((last, run) => Math.max(last, run), 0) + 1);
  for (let run = 0; run < start.length - 1; run++)
    addRun(SHAPES[run % SHAPES.length], items.subarray(start[run], start[run + 1]));
  addRun(2, nextStates);
  steps.add(0);
  return { steps: steps.view(), signalCount };
}

/** A number for each gate that a next state depends on, by level and then by shape; -1 for the other nodes. */
function runsOf({ nodeCount, kind, fanin: { start, items } }: Model, nextStates: Int32Array): Int32Array {
  const needed = new Uint8Array(nodeCount);
  for (const sink of nextStates) needed[sink] = 1;
  for (let node = nodeCount - 1; node >= 0; node--)
    for (let edge = start[node]; needed[node] && edge < start[node + 1]; edge++)
      needed[nodeOf(items[edge])] = 1;

  const level = new Int32Array(nodeCount);
  const runOf = new Int32Array(nodeCount).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    if (!needed[node] || (kind[node] !== KIND.and && kind[node] !== KIND.xor)) continue;
    for (let edge = start[node]; edge < start[node + 1]; edge++)
      level[node] = Math.max(level[node], level[nodeOf(items[edge])] + 1);
    const shape = kind[node] === KIND.xor ? 2 : Number(start[node + 1] - start[node] > 2);
    runOf[node] = SHAPES.length * level[node] + shape;
  }
  return runOf;
}
