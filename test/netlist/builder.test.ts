import { expect, it } from 'vitest';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { gateType, PLAIN_FLIP_FLOP } from '../../src/netlist/cell-type.ts';
import { input } from '../../src/netlist/logic.ts';
import { OPEN } from '../../src/netlist/netlist.ts';

const THREE_STATE = {
  name: 'TBUF',
  inputs: ['A', 'EN'],
  outputs: [{ name: 'Z', logic: input(0), enable: input(1) }],
  storage: [],
};

/** A netlist with input `a` and output `y`, and whatever `add` puts between them. */
function build(add) {
  const builder = new NetlistBuilder();
  const [a, y, z] = ['a', 'y', 'z'].map((name) => builder.net(name));
  builder.addInput('a', a, 1);
  builder.addOutput({ name: 'y', net: y });
  add(builder, { a, y, z });
  return builder.finish('test');
}

it('orders nets after those that they read, at any depth', () => {
  const depth = 100_000;
  const { netOrder, netNames } = build((builder, { a, y }) => {
    const net = (k) => (k === 0 ? a : k === depth ? y : builder.net(`n${k}`));
    for (let k = depth; k > 0; k--) builder.addGate(`g${k}`, 'NOT', [net(k - 1), net(k)]);
  });
  expect([0, 1, depth - 1, depth].map((at) => netNames[netOrder[at]])).toEqual(['a', 'n1', 'n99999', 'y']);
});

it('allows a loop through a flip-flop, and three-state drivers beside an input', () => {
  const netlist = build((builder, { a, y, z }) => {
    builder.addCell('q', PLAIN_FLIP_FLOP, [z, y]);
    builder.addGate('g', 'NOT', [y, z]);
    for (const name of ['t1', 't2']) builder.addCell(name, THREE_STATE, [y, z, a]);
  });
  expect([netlist.cellNames.length, netlist.types.length, netlist.warnings]).toEqual([4, 3, []]);
});

it('warns of undriven nets and open inputs', () => {
  const { warnings } = build((builder, { z }) => builder.addCell('g', gateType('AND', 2), [z, OPEN, OPEN]));
  expect(warnings).toEqual(['Undriven, and simulated as X: z, y.', 'Open input pins, simulated as X: g/I2.']);
});

it.each([
  [/"a" has two drivers \(the first is on line 1\)/, (builder, { a }) => builder.addTie(a, 0)],
  [/Input "a" is declared twice/, (builder, { z }) => builder.addInput('a', z)],
  [/Two outputs are named "y"/, (builder, { z }) => builder.addOutput({ name: 'y', net: z })],
  [/Two outputs are named "y"/, (builder, { y }) => builder.addOutput({ name: 'y', net: y, inverted: true })],
  [/loop runs through 1 net: y/, (builder, { y }) => builder.addGate('g', 'NOT', [y, y])],
  [
    /Two cells are named "g"/,
    (builder, { a, y, z }) => {
      for (const net of [y, z]) builder.addGate('g', 'NOT', [a, net]);
    },
  ],
  [
    /"y" has two drivers/,
    (builder, { a, y }) => {
      builder.addCell('t', THREE_STATE, [a, a, y]);
      builder.addGate('g', 'NOT', [a, y]);
    },
  ],
])('refuses with %s', (message, add) => {
  expect(() => build(add)).toThrow(message);
});

it('refuses a netlist in which nothing can be observed', () => {
  expect(() => new NetlistBuilder().finish('empty')).toThrow(/no output/);
});
