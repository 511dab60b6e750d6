/** How a testbench reaches the ports and the flip-flops of a Verilog design. */
import { pinName } from '../../../netlist/cell-type.ts';
import { findClocks } from '../../../netlist/clocks.ts';
import type { Logic } from '../../../netlist/logic.ts';
import { flipFlopsOf, type Netlist, OPEN, typeOf } from '../../../netlist/netlist.ts';

/** Any name may be escaped, and a keyword must be. */
export const identifier = (name: string): string => `\\${name.replace(/\s/g, '_')} `;

/** `.a(driven[0])` for each port. A port that is both input and output is driven through `response`. */
export function connections({ inputs, outputs, verilog }: Netlist): { ports: string[]; inouts: string[] } {
  const nets = new Map(inputs.map(({ name }, input) => [name, `driven[${input}]`]));
  const inouts: string[] = [];
  outputs.forEach(({ name }, output) => {
    const driver = nets.get(name);
    if (driver) inouts.push(`assign response[${output}] = ${driver} === 1'bx ? 1'bz : ${driver};`);
    nets.set(name, `response[${output}]`);
  });

  const buses = verilog && new Set(verilog.buses);
  const ports = new Map<string, string[]>();
  for (const [name, net] of nets) {
    const bus = name.replace(/\[-?\d+\]$/, '');
    const port = (buses?.has(bus) ?? true) ? bus : name;
    if (!ports.has(port)) ports.set(port, []);
    ports.get(port)?.push(net);
  }
  const joined = (bits: string[]): string => (bits.length > 1 ? `{${bits.join(', ')}}` : bits[0]);
  return { ports: Array.from(ports, ([port, bits]) => `.${identifier(port)}(${joined(bits)})`), inouts };
}

/**
 * The flip-flops are loaded and unloaded in parallel, with or without scan chains: the items in `loads` force their outputs
 * from `state`, and the statements in `captures` work out `next` from their input pins.
 */
export function stateAccess(netlist: Netlist): { loads: string[]; captures: string[] } {
  const { idleLevel } = findClocks(netlist);
  const instances = new Set(netlist.verilog?.instances);
  const loads: string[] = [];
  const captures = flipFlopsOf(netlist).map(({ cell, bit, storage }, index) => {
    const type = typeOf(netlist, cell);
    const path = pathOf(netlist.cellNames[cell], instances);
    const connected = (pin: number): boolean => netlist.pinNet[netlist.pinStart[cell] + pin] !== OPEN;
    const pinAt = (pin: number): string =>
      connected(pin) ? `${path}.${pinReference(pinName(type, pin))}` : "1'bx";
    const text = (logic: Logic): string =>
      expression(logic, pinAt, (stored) => `state[${index - bit + stored}]`);
    for (const [output, { logic, enable }] of bit === 0 ? type.outputs.entries() : []) {
      const pin = type.inputs.length + output;
      if (!connected(pin)) continue;
      // Some simulators follow a forced value only if it is a whole net.
      const net = `load${index}_${output}`;
      loads.push(`wire ${net} = ${enable ? `${text(enable)} ? ${text(logic)} : 1'bz` : text(logic)};`);
      loads.push(`initial force ${pinAt(pin)} = ${net};`);
    }

    const { kind, clock, clear, preset, both } = storage;
    let next = text(storage.next);
    if (clock && !(kind === 'latch' && idleLevel[index] === 1)) {
      next = `${idleLevel[index] === 1 ? '~' : ''}${text(clock)} ? ${next} : state[${index}]`;
    }
    if (preset) next = `${text(preset)} ? 1'b1 : ${next}`;
    if (clear)
      next = `${text(clear)} ? ${preset ? `(${text(preset)} ? 1'b${both ?? 'x'} : 1'b0)` : "1'b0"} : ${next}`;
    return `next[${index}] = ${next};`;
  });
  return { loads, captures };
}

function pathOf(name: string, instances: Set<string>): string {
  let [path, start] = ['dut', 0];
  for (let end = name.indexOf('/'); end >= 0; end = name.indexOf('/', end + 1)) {
    if (!instances.has(name.slice(0, end + 1))) continue;
    path += `.${identifier(name.slice(start, end))}`;
    start = end + 1;
  }
  return `${path}.${identifier(name.slice(start))}`;
}

/** The pin of a bank may be a bit of a vector. */
function pinReference(name: string): string {
  return /^[A-Z][A-Z\d_]*(?:\[\d+\])?$/.test(name) ? name : identifier(name);
}

const OPERATORS = { and: ' & ', or: ' | ', xor: ' ^ ' };

function expression(logic: Logic, pinAt: (pin: number) => string, stateAt: (bit: number) => string): string {
  if (logic.op === 'constant') return `1'b${'01x'[logic.value]}`;
  if (logic.op === 'input') return pinAt(logic.index);
  if (logic.op === 'state') return stateAt(logic.index);
  if (logic.op === 'not') return `(~${expression(logic.of, pinAt, stateAt)})`;
  return `(${logic.of.map((operand) => expression(operand, pinAt, stateAt)).join(OPERATORS[logic.op])})`;
}
