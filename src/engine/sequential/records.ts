/** Writes a model's nodes as the records of layout.ts. */
import { IntList, shared } from '../../common/arrays.ts';
import { KIND, type Model, nodeOf } from '../../model/model.ts';
import * as layout from './layout.ts';
import { writeSteps } from './steps.ts';

/** A circuit as the kernel runs it, in shared memory. */
export interface Records {
  nodeCount: number;
  /** What goes to `NODES`: the records, the lists of readers, room for the signals, and their program. */
  words: Int32Array;
  signalsAt: number;
  stepsAt: number;
  /** The sources (inputs, then flip-flops) and the sinks (outputs, then next states), as nodes. */
  sources: Int32Array;
  sinks: Int32Array;
  inputCount: number;
  outputCount: number;
}

const WORDS = layout.NODE_BYTES / 4;
const SHAPES: Record<number, number> = {
  [KIND.source]: layout.SHAPE_SOURCE,
  [KIND.zero]: layout.SHAPE_ZERO,
  [KIND.unknown]: layout.SHAPE_UNKNOWN,
  [KIND.xor]: layout.SHAPE_XOR,
};

export const nodeAddress = (node: number): number => layout.NODES + node * layout.NODE_BYTES;
export const literalAddress = (literal: number): number => nodeAddress(nodeOf(literal)) + (literal & 1);

/** The 64-bit words of the event queue's summary. The queue's word after those takes the events that go nowhere. */
export const summaryWords = (nodeCount: number): number => Math.ceil(nodeCount / 4096);

const written = new WeakMap<Model, Records>();

/** A model's records, written once. */
export function recordsOf(model: Model): Records {
  const records = written.get(model) ?? writeRecords(model);
  written.set(model, records);
  return records;
}

function writeRecords(model: Model): Records {
  const { nodeCount, kind, fanin, sources, sinks, inputCount } = model;
  const outputCount = sinks.length - (sources.length - inputCount);
  const nodes = new Int32Array(nodeCount * WORDS);
  const lists = new IntList();
  for (let node = 0; node < nodeCount; node++) {
    const first = fanin.start[node];
    const count = fanin.start[node + 1] - first;
    nodes[node * WORDS + layout.NODE_SHAPE / 4] = SHAPES[kind[node]] ?? count;
    for (let pin = 0; pin < 4; pin++) {
      const literal = count > 0 ? fanin.items[first + (pin < count ? pin : 0)] : 2 * node;
      nodes[node * WORDS + layout.NODE_INPUTS / 4 + pin] = literalAddress(literal);
    }
    writeReaders(model, node, nodes, lists);
  }
  sinks.forEach((sink, point) => {
    const isOutput = point < outputCount;
    nodes[sink * WORDS + layout.NODE_SHAPE / 4] = isOutput ? layout.SHAPE_OUTPUT : layout.SHAPE_STATE;
    nodes[sink * WORDS + layout.NODE_TARGET / 4] = isOutput
      ? point
      : nodeAddress(sources[inputCount + point - outputCount]);
  });
  const signalsAt = layout.NODES + 4 * (nodes.length + lists.length);
  const { steps, signalCount } = writeSteps(model, signalsAt);
  const stepsAt = signalsAt + 4 * Math.ceil((signalCount * layout.SIGNAL_BYTES) / 4);
  const words = shared(Int32Array, (stepsAt - layout.NODES) / 4 + steps.length);
  words.set(steps, words.length - steps.length);
  words.set(nodes);
  words.set(lists.view(), nodes.length);
  return { nodeCount, words, signalsAt, stepsAt, sources, sinks, inputCount, outputCount };
}

/** A node's readers, word by word of the event queue. */
function writeReaders(
  { nodeCount, fanout, edgeNode }: Model,
  node: number,
  nodes: Int32Array,
  lists: IntList,
): void {
  const record = node * WORDS;
  const listStart = lists.length;
  const nowhere = 64 * summaryWords(nodeCount);
  nodes[record + layout.NODE_FAR_WORD / 4] = nowhere;
  for (let at = fanout.start[node]; at < fanout.start[node + 1]; ) {
    const word = edgeNode[fanout.items[at]] >> 6;
    const bits = [0, 0];
    for (; at < fanout.start[node + 1] && edgeNode[fanout.items[at]] >> 6 === word; at++)
      bits[(edgeNode[fanout.items[at]] >> 5) & 1] |= 1 << edgeNode[fanout.items[at]];
    if (word === node >> 6) nodes.set(bits, record + layout.NODE_NEAR / 4);
    else if (nodes[record + layout.NODE_FAR_WORD / 4] === nowhere) {
      nodes[record + layout.NODE_FAR_WORD / 4] = word;
      nodes.set(bits, record + layout.NODE_FAR_BITS / 4);
    } else for (const field of [word, ...bits]) lists.add(field);
  }
  if (lists.length === listStart) return;
  nodes[record + layout.NODE_FARTHER / 4] = nodeAddress(nodeCount) + 4 * listStart;
  lists.add(0);
}
