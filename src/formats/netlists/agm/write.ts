import { siteName, sitesOf } from '../../../faults/sites.ts';
import { type Ssbdd, type SsbddLevel, synthesiseSsbdd } from '../../../faults/ssbdd/graphs.ts';
import { type Trit, X } from '../../../netlist/logic.ts';
import { type Netlist, outputIndex, typeOf } from '../../../netlist/netlist.ts';

/** The format's lines hold 256 characters. */
const MAX_NAME = 190;

const quoted = (name: string): string => `"${name.slice(-MAX_NAME).replaceAll('"', "'")}"`;
const padded = (number: number, width = 4): string => String(number).padStart(width);

/**
 * The SSBDDs of a netlist as a Turbo Tester `.agm` file, a line at a time. The model is combinational: the outputs
 * of flip-flops follow the inputs, and their input pins follow the outputs.
 */
export function* writeAgm(netlist: Netlist, level: SsbddLevel = 'region'): Iterable<string> {
  const ssbdd = synthesiseSsbdd(netlist, level);
  const { sourceCount, firstObserved, graphStart } = ssbdd;
  const graphs = graphStart.length - 1;
  const values = sourceValues(netlist, ssbdd);
  const inputs = [...values.keys()].filter((source) => values[source] === X);
  const sources = inputs.concat([...values.keys()].filter((source) => values[source] !== X));
  const indexOf = new Int32Array(sourceCount + graphs).map((_, variable) => variable);
  for (const [index, source] of sources.entries()) indexOf[source] = index;
  const declaration = (variable: number, flags: string): string =>
    `VAR# ${padded(indexOf[variable])}: (${flags.padEnd(6, '_')}) ${quoted(variableName(netlist, ssbdd, variable))}`;

  yield `STAT# ${graphStart[graphs]} Nods, ${indexOf.length} Vars, ${graphs} Grps, ${inputs.length} Inps, `;
  yield `${sourceCount - inputs.length} Cons, ${graphs - firstObserved} Outs\n\nMODE# STRUCTURAL\n\n`;
  for (const source of sources) {
    yield values[source] === X
      ? `${declaration(source, 'i')}\n`
      : `${declaration(source, 'c')} VAL = ${values[source]}\n`;
  }
  for (let graph = 0; graph < graphs; graph++) {
    const [first, end] = graphStart.subarray(graph, graph + 2);
    yield `\n${declaration(sourceCount + graph, graph < firstObserved ? '' : '_o')}\n`;
    yield `GRP# ${padded(graph)}: BEG = ${first}, LEN = ${end - first} -----\n`;
    for (let node = first; node < end; node++) {
      const successors = [ssbdd.nodeZero, ssbdd.nodeOne].map((next) =>
        padded(Math.max(0, next[node] - first)),
      );
      const flags = ssbdd.nodeInverted[node] ? 'I____' : '_____';
      const variable = `V = ${indexOf[ssbdd.nodeVariable[node]]} ${quoted(siteName(netlist, ssbdd.nodeSite[node]))}`;
      yield `${padded(node, 5)} ${padded(node - first, 3)}: (${flags}) (${successors.join(' ')}) ${variable}\n`;
    }
  }
}

/** For each source, its value if a tie or a constant cell holds it; else X. */
function sourceValues(netlist: Netlist, { sourceCount, variableNet, variableSite }: Ssbdd): Trit[] {
  const ties = new Map(netlist.ties.map(({ net, value }) => [net, value]));
  return Array.from({ length: sourceCount }, (_, source) => {
    const pin = sitesOf(netlist).pin[variableSite[source]] ?? -1;
    if (pin < 0) return ties.get(variableNet[source]) ?? X;
    const { logic, enable } = typeOf(netlist, netlist.pinCell[pin]).outputs[outputIndex(netlist, pin)];
    return logic.op === 'constant' && !enable ? logic.value : X;
  });
}

function variableName(netlist: Netlist, ssbdd: Ssbdd, variable: number): string {
  const site = ssbdd.variableSite[variable];
  const net = ssbdd.variableNet[variable];
  const port = netlist.inputs[site] ?? netlist.outputs[site - sitesOf(netlist).firstOutput];
  if (port) return port.name;
  const isPin = net < 0 || variable >= ssbdd.sourceCount + ssbdd.firstObserved;
  return isPin ? siteName(netlist, site) : netlist.netNames[net];
}
