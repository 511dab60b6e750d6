import { readNetlist } from '../../src/formats/netlists/index.ts';
import { InputFile } from '../../src/formats/text.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { logicType, PLAIN_FLIP_FLOP } from '../../src/netlist/cell-type.ts';
import { and, input, mux, not, or, state, xor } from '../../src/netlist/logic.ts';
import { OPEN } from '../../src/netlist/netlist.ts';
import { randomStream } from '../../src/patterns/random.ts';

/** A netlist from text in any format. */
export const netlistOf = (text, options = {}) => readNetlist(new InputFile(text), options).netlist;

/** A netlist from `.bench` statements separated by semicolons, with ports as `a b c` lists. */
export function benchOf(inputs, outputs, gates) {
  const ports = (keyword, names) => names.split(' ').map((name) => `${keyword}(${name})`);
  return netlistOf([...ports('INPUT', inputs), ...ports('OUTPUT', outputs), ...gates.split(';')].join('\n'));
}

/** Six NANDs, wired as the smallest ISCAS'85 circuit is. */
export const sixNands = () =>
  benchOf(
    '1 2 3 6 7',
    '22 23',
    '10=NAND(1,3); 11=NAND(3,6); 16=NAND(2,11); 19=NAND(11,7); 22=NAND(10,16); 23=NAND(16,19)',
  );

const [A, B, C, D, E] = [0, 1, 2, 3, 4].map(input);
const GATES = ['AND', 'NAND', 'OR', 'NOR', 'NAND', 'NOR', 'XOR', 'XNOR', 'NOT', 'BUF'];
const CELLS = [
  logicType('MUX', 3, mux(A, B, C)),
  logicType('AOI21', 3, not(or([and([A, B]), C]))),
  logicType('SPARE', 2, not(A)),
  {
    name: 'HALF_ADDER',
    inputs: ['A', 'B'],
    outputs: [
      { name: 'S', logic: xor([A, B]) },
      { name: 'CO', logic: and([A, B]) },
    ],
    storage: [],
  },
];
const THREE_STATE = {
  name: 'TBUF',
  inputs: ['A', 'EN'],
  outputs: [{ name: 'Z', logic: A, enable: B }],
  storage: [],
};
const clocked = (name, storage) => ({
  name,
  inputs: ['D', 'CK', 'E', 'RN', 'S'],
  outputs: [
    { name: 'Q', logic: state() },
    { name: 'QN', logic: not(state()) },
  ],
  storage: [{ kind: 'flip-flop', next: A, clock: B, dataPin: 0, ...storage }],
});
const FLIP_FLOPS = [
  clocked('DFFE', { next: mux(C, A, state()) }),
  clocked('DFFNR', { clock: not(B), clear: not(D) }),
  clocked('DFFRS', { clear: not(D), preset: E, both: 0 }),
  clocked('DFFSR', { clear: not(D), preset: E, both: 1 }),
];

/**
 * A seeded random circuit with much reconvergence: gates of any width that mostly read recent nets, nets read
 * twice by one gate, outputs in the middle, and logic that reaches no output. `cells` adds library-like cells,
 * ties and clocked flip-flops (input 0 is the clock); `unknowns` adds undriven nets, open pins and three-state nets.
 */
export function randomCircuit(
  seed,
  { inputs = 7, gates = 50, flipFlops = 0, cells = false, unknowns = false } = {},
) {
  const random = randomStream(seed);
  const below = (count) => Math.floor(random() * count);
  const builder = new NetlistBuilder();
  const nets = [];
  const unread = new Set();
  const fresh = (name) => {
    const net = builder.net(name);
    nets.push({ name, net });
    unread.add(nets.at(-1));
    return net;
  };
  const reads = (count) =>
    Array.from({ length: count }, () => {
      const pool = random() < 0.4 && unread.size > 0 ? [...unread] : random() < 0.6 ? nets.slice(-10) : nets;
      const chosen = pool[below(pool.length)];
      unread.delete(chosen);
      return unknowns && random() < 0.01 ? OPEN : chosen.net;
    });

  for (let k = 0; k < inputs; k++) builder.addInput(`i${k}`, fresh(`i${k}`));
  const states = Array.from({ length: flipFlops }, (_, k) =>
    cells ? [fresh(`q${k}`), fresh(`qn${k}`)] : [fresh(`q${k}`)],
  );
  if (cells) builder.addTie(fresh('tie'), below(2));
  if (unknowns) fresh('floating');
  for (let k = 0; k < gates; k++) {
    if (unknowns && random() < 0.04) {
      const [a, enable, b, other] = reads(4);
      const bus = fresh(`g${k}`);
      builder.addCell(`t${k}`, THREE_STATE, [a, enable, bus]);
      builder.addCell(`u${k}`, THREE_STATE, [b, other, bus]);
    } else if (cells && random() < 0.3) {
      const type = CELLS[below(CELLS.length)];
      const pins = reads(type.inputs.length);
      builder.addCell(`g${k}`, type, [...pins, ...type.outputs.map(({ name }) => fresh(`g${k}${name}`))]);
    } else {
      const gate = GATES[below(GATES.length)];
      const width = gate === 'NOT' || gate === 'BUF' ? 1 : [2, 2, 2, 2, 2, 3, 3, 4, 1 + below(9)][below(9)];
      builder.addGate(`g${k}`, gate, [...reads(width), fresh(`g${k}`)]);
    }
  }
  states.forEach((outputs, k) => {
    const [data, ...controls] = reads(cells ? 4 : 1);
    if (cells) builder.addCell(`q${k}`, FLIP_FLOPS[below(4)], [data, nets[0].net, ...controls, ...outputs]);
    else builder.addCell(`q${k}`, PLAIN_FLIP_FLOP, [data, ...outputs]);
  });
  for (const port of nets) {
    if (port === nets.at(-1) || random() < (unread.has(port) ? 0.8 : 0.05)) {
      builder.addOutput(cells && random() < 0.2 ? { ...port, inverted: true } : port);
    }
  }
  return builder.finish(`random${seed}`);
}

/** Seeded patterns as text. Each column is X with probability `unknown`. */
export function randomRows(seed, columns, count, unknown = 0) {
  const random = randomStream(seed ^ 0x5eed);
  const trit = () => (random() < unknown ? 'X' : random() < 0.5 ? '0' : '1');
  return Array.from({ length: count }, () => Array.from({ length: columns }, trit).join(''));
}

/**
 * An array multiplier whose product shows only under some values of eight control inputs: stems with large,
 * reconvergent cones, and faults that few patterns detect.
 */
export function gatedMultiplier(bits) {
  const gates = [];
  const gate = (kind, ...inputs) => `n${gates.push(`n${gates.length + 1}=${kind}(${inputs})`)}`;
  const names = (letter, count) => Array.from({ length: count }, (_, k) => `${letter}${k}`);
  const columns = Array.from({ length: 2 * bits + 1 }, () => []);
  for (let i = 0; i < bits; i++)
    for (let j = 0; j < bits; j++) columns[i + j].push(gate('AND', `a${i}`, `b${j}`));
  const outputs = columns.slice(0, -1).map((column, k) => {
    while (column.length > 1) {
      const [x, y, z] = column.splice(0, 3);
      const half = gate('XOR', x, y);
      column.push(z ? gate('XOR', half, z) : half);
      columns[k + 1].push(z ? gate('NAND', gate('NAND', x, y), gate('NAND', half, z)) : gate('AND', x, y));
    }
    return gate(
      'OR',
      gate('AND', column[0], ...names('c', 8).slice(k % 3)),
      gate('NOR', 'c7', `a${k % bits}`),
    );
  });
  return benchOf(
    [...names('a', bits), ...names('b', bits), ...names('c', 8)].join(' '),
    outputs.join(' '),
    gates.join(';'),
  );
}
