/** AIGER, as text (`aag`) and binary (`aig`). An inversion is part of the pin or output that it leads to. */
import { inputError } from '../../../common/errors.ts';
import { plural } from '../../../common/wording.ts';
import { NetlistBuilder } from '../../../netlist/builder.ts';
import { type CellType, logicType, PLAIN_FLIP_FLOP } from '../../../netlist/cell-type.ts';
import { and, input, type Logic, not } from '../../../netlist/logic.ts';
import type { InputFile } from '../../text.ts';
import { UniqueNames } from '../names.ts';
import type { NetlistFormat } from '../options.ts';
import { type AndInverterGraph, parseAiger } from './parse.ts';

const pin = (index: number, inverted: number): Logic => (inverted ? not(input(index)) : input(index));

/** By which inputs are inverted, as bits. */
const ANDS = ['AND', 'AND_N1', 'AND_N2', 'AND_N12'].map((name, inverted) =>
  logicType(name, 2, and([pin(0, inverted & 1), pin(1, inverted & 2)])),
);
const LATCHES: CellType[] = [
  PLAIN_FLIP_FLOP,
  { ...PLAIN_FLIP_FLOP, name: 'DFF_N', storage: [{ kind: 'flip-flop', next: pin(0, 1), dataPin: 0 }] },
];

const isBinary = ({ bytes }: InputFile): boolean => /^aig \d/.test(bytes.toString('latin1', 0, 5));

export const aiger: NetlistFormat = {
  name: 'aiger',
  recognises: (file) => isBinary(file) || /^\s*aag[ \t]+\d/i.test(file.text),
  read(file, options) {
    const graph = parseAiger(isBinary(file) ? file.bytes : Buffer.from(file.text), options.maxGates);
    const builder = new NetlistBuilder(options);
    connect(graph, builder);
    warnOfUnused(graph, builder);
    return builder.finish(options.name ?? 'circuit');
  },
};

function connect(graph: AndInverterGraph, builder: NetlistBuilder): void {
  const { inputs, latches, outputs, ands, andLines, symbols } = graph;
  const nets = new Variables(builder, graph);
  const names = new UniqueNames();
  const inputNames = inputs.map((_, index) => names.take(symbols.get(`i${index}`) ?? `i${index}`));
  const latchNames = latches.map((_, index) => names.take(symbols.get(`l${index}`) ?? `l${index}`));
  const prefix = gatePrefix([...inputNames, ...latchNames]);
  const gateNames = Array.from({ length: ands.length / 3 }, (_, gate) => `${prefix}${ands[3 * gate] >> 1}`);

  for (const [index, { literal, line }] of inputs.entries()) {
    builder.addInput(inputNames[index], nets.define(literal, inputNames[index], line), line);
  }
  for (const [index, { literal, line }] of latches.entries()) nets.define(literal, latchNames[index], line);
  for (const [gate, name] of gateNames.entries()) nets.define(ands[3 * gate], name, andLines[gate]);

  for (const [index, { literal, next, line }] of latches.entries()) {
    builder.addCell(latchNames[index], LATCHES[next & 1], [nets.of(next, line), nets.of(literal)], line);
  }
  for (let gate = 0; gate < gateNames.length; gate++) {
    const first = ands[3 * gate + 1];
    const second = ands[3 * gate + 2];
    const line = andLines[gate];
    const pins = [nets.of(first, line), nets.of(second, line), nets.of(ands[3 * gate])];
    builder.addCell(gateNames[gate], ANDS[(first & 1) + 2 * (second & 1)], pins, line);
  }
  const outputNames = new UniqueNames();
  for (const { key, literal, line } of outputs) {
    const port = { name: outputNames.take(symbols.get(key) ?? key), net: nets.of(literal, line) };
    builder.addOutput(literal & 1 ? { ...port, inverted: true } : port, line);
  }
}

/** `n`, or `n_`, `n__`… where a symbol would clash with a gate's name. */
function gatePrefix(symbols: string[]): string {
  const taken = new Set(symbols.map((symbol) => /^(n_*)\d+$/.exec(symbol)?.[1]));
  let prefix = 'n';
  while (taken.has(prefix)) prefix += '_';
  return prefix;
}

function warnOfUnused({ latches, outputs }: AndInverterGraph, builder: NetlistBuilder): void {
  const preset = latches.filter(({ initial }) => initial !== 0).length;
  if (preset > 0) {
    builder.warn(`The initial values of ${plural(preset, 'latch', 'latches')} are not 0, and are not used.`);
  }
  if (outputs.some(({ key }) => /^[cjf]/.test(key))) {
    builder.warn('Constraints, justice and fairness properties are observed as outputs, and not enforced.');
  }
}

/** The net of each variable. */
class Variables {
  private readonly builder: NetlistBuilder;
  /** An array for variables numbered without gaps, a map for the rest: the header may claim a billion. */
  private readonly dense: Int32Array;
  private readonly sparse = new Map<number, number>();

  constructor(builder: NetlistBuilder, { inputs, latches, ands }: AndInverterGraph) {
    this.builder = builder;
    this.dense = new Int32Array(1 + inputs.length + latches.length + ands.length / 3).fill(-1);
  }

  define(literal: number, name: string, line?: number): number {
    if (literal < 2 || literal & 1) {
      throw inputError('syntax', `Literal ${literal} cannot be defined: it must be even, and not 0.`, line);
    }
    if (this.find(literal >> 1) >= 0) {
      throw inputError('multiple-drivers', `Literal ${literal} is defined twice. Remove one.`, line);
    }
    const net = this.builder.newNet(name);
    if (literal >> 1 < this.dense.length) this.dense[literal >> 1] = net;
    else this.sparse.set(literal >> 1, net);
    return net;
  }

  of(literal: number, line?: number): number {
    if (literal < 2 && this.dense[0] < 0) {
      this.dense[0] = this.builder.newNet("1'b0");
      this.builder.addTie(this.dense[0], 0);
    }
    const net = this.find(literal >> 1);
    if (net >= 0) return net;
    throw inputError('undefined-net', `Literal ${literal} is no input, latch or AND gate. Define it.`, line);
  }

  private find(variable: number): number {
    return variable < this.dense.length ? this.dense[variable] : (this.sparse.get(variable) ?? -1);
  }
}
