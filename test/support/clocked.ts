import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { input, mux, not, state } from '../../src/netlist/logic.ts';
import { randomStream } from '../../src/patterns/random.ts';

const [D, CK, E, RN, S] = [0, 1, 2, 3, 4].map(input);
const KINDS = [
  {},
  { next: mux(E, D, state()) },
  { clear: not(RN) },
  { preset: S },
  { clear: not(RN), preset: S },
  { clear: not(RN), preset: S, both: 0 },
  { clear: not(RN), preset: S, both: 1 },
].map((storage, kind) => ({
  name: `DFF${kind}`,
  inputs: ['D', 'CK', 'E', 'RN', 'S'],
  outputs: [
    { name: 'Q', logic: state() },
    { name: 'QN', logic: not(state()) },
  ],
  storage: [{ kind: 'flip-flop', next: D, clock: CK, dataPin: 0, ...storage }],
}));

/**
 * A seeded random circuit that can be run cycle by cycle: a clock tree with gates, enables, and asynchronous sets and
 * resets that come from inputs or from earlier flip-flops. Input 0 is the clock.
 */
export function clockedCircuit(seed, { gates = 25, flipFlops = 6 } = {}) {
  const random = randomStream(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const builder = new NetlistBuilder();
  const port = (name) => {
    builder.addInput(name, builder.net(name));
    return builder.net(name);
  };
  const gate = (name, type, reads) => {
    builder.addGate(name, type, [...reads, builder.net(name)]);
    return builder.net(name);
  };
  const clock = port('clk');
  const inputs = ['a', 'b', 'c', 'd', 'e'].map(port);
  const states = Array.from({ length: flipFlops }, (_, k) => [builder.net(`q${k}`), builder.net(`qn${k}`)]);
  const nets = [...inputs, ...states.flat()];
  for (let k = 0; k < gates; k++)
    nets.push(gate(`g${k}`, pick(['AND', 'NAND', 'OR', 'NOR', 'XOR']), [pick(nets), pick(nets)]));

  const buffered = gate('ck1', 'NOT', [gate('ck0', 'NOT', [clock])]);
  const clocks = [clock, buffered, gate('ck2', 'AND', [buffered, pick(nets)])];
  const reset = gate('rn', 'NAND', inputs.slice(0, 3));
  const set = gate('s', 'AND', inputs.slice(1, 4));
  states.forEach((outputs, k) => {
    const clear = k > 0 && random() < 0.3 ? states[0][0] : reset;
    const pins = [pick(nets), k === 0 ? clock : pick(clocks), pick(nets), clear, set];
    builder.addCell(`q${k}`, k === 0 ? KINDS[2] : pick(KINDS), [...pins, ...outputs]);
  });
  for (const [k, net] of [pick(states)[0], pick(nets), ...nets.slice(-3)].entries())
    builder.addOutput({ name: `y${k}`, net });
  return builder.finish(`clocked${seed}`);
}
