import { expect, it } from 'vitest';
import { netlistOf } from '../../support/circuits.ts';
import { ISC, refusal } from './samples.ts';

it('names cells and ports by address, and makes no cell of a branch', () => {
  const { inputs, outputs, cellNames } = netlistOf(ISC);
  expect([...inputs, ...outputs].map(({ name }) => name)).toEqual(['1', '4', '13']);
  expect(cellNames).toEqual(['7', '10', '13', '14', '15', '16']);
});

it.each([
  ['an unknown stem', ISC.replace('from half', 'from whole'), 'undefined-net', 14],
  ['an unknown address', ISC.replace('2 5\n', '2 50\n'), 'undefined-net', 12],
  ['a repeated address', ISC.replace(' 5 b1', ' 2 b1'), 'multiple-drivers', 6],
  ['a short fan-in list', ISC.replace('11 8', '11'), 'syntax', 18],
  ['an unknown marker', ISC.replace('>sa0', '>sa2'), 'syntax', 2],
  ['an unknown gate', ISC.replace('xor ', 'mux '), 'unknown-gate', 12],
  ['a file cut within a gate', ISC.replace('   14 15\n', ''), 'truncated', 23],
  ['a file cut between gates', '1 a inpt 1 0\n2 b inpt 1 0\n3 y not 0 1\n1\n', 'truncated', 2],
])('refuses %s', (_, text, code, line) => {
  expect(refusal(() => netlistOf(text))).toMatchObject({ code, line });
});
