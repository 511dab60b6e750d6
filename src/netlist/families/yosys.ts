import type { CellDescription } from '../cell-description.ts';
import { driver, entryOf, type Family, gate, select, stored } from './family.ts';

const CELLS = {
  BUF: gate('A', { Y: 'A' }),
  NOT: gate('A', { Y: '!A' }),
  AND: gate('A B', { Y: 'A&B' }),
  NAND: gate('A B', { Y: '!(A&B)' }),
  OR: gate('A B', { Y: 'A|B' }),
  NOR: gate('A B', { Y: '!(A|B)' }),
  XOR: gate('A B', { Y: 'A^B' }),
  XNOR: gate('A B', { Y: '!(A^B)' }),
  ANDNOT: gate('A B', { Y: 'A&!B' }),
  ORNOT: gate('A B', { Y: 'A|!B' }),
  AOI3: gate('A B C', { Y: '!(A&B|C)' }),
  OAI3: gate('A B C', { Y: '!((A|B)&C)' }),
  AOI4: gate('A B C D', { Y: '!(A&B|C&D)' }),
  OAI4: gate('A B C D', { Y: '!((A|B)&(C|D))' }),
  NMUX: gate('A B S', { Y: `!${select('S', 'B', 'A')}` }),
  MUX: multiplexer('AB', 'S'),
  MUX4: multiplexer('ABCD', 'ST'),
  MUX8: multiplexer('ABCDEFGH', 'STU'),
  MUX16: multiplexer('ABCDEFGHIJKLMNOP', 'STUV'),
  TBUF: driver('A E', 'Y', 'A', '!E'),
  FF: stored(gate('D', { Q: 'IQ' }), { kind: 'flip-flop', next: 'D' }),
};

/** For each kind of storage, what the letters of its suffix give: a pin's polarity, or `v`, the reset value. */
const SUFFIXES = new Map([
  ['SR', ['SR']],
  ['DFF', ['C', 'CRv']],
  ['DFFE', ['CE', 'CRvE']],
  ['DFFSR', ['CSR']],
  ['DFFSRE', ['CSRE']],
  ['SDFF', ['CRv']],
  ['SDFFE', ['CRvE']],
  ['SDFFCE', ['CRvE']],
  ['DLATCH', ['E', 'ERv']],
  ['DLATCHSR', ['ESR']],
]);

/** The one-bit internal cells of Yosys: `$_NAND_`, `$_DFFE_PN0P_`. */
export const yosys: Family = {
  name: 'Yosys',
  describe(cell) {
    const [, kind = '', suffix] = /^\$_([A-Z0-9]+)_(?:([NP01]+)_)?$/.exec(cell) ?? [];
    if (!suffix) return entryOf(CELLS, kind);
    const shape = suffix.replace(/[NP]/g, 'p').replace(/[01]/g, 'v');
    const roles = SUFFIXES.get(kind)?.find((each) => each.replace(/[A-Z]/g, 'p') === shape);
    return roles ? [storage(kind, roles, suffix)] : [];
  },
};

function multiplexer(data: string, selects: string): CellDescription {
  let level = [...data];
  for (const by of selects)
    level = level.flatMap((zero, k, all) => (k % 2 ? [] : select(by, all[k + 1], zero)));
  return gate([...data, ...selects].join(' '), { Y: level[0] });
}

function storage(kind: string, roles: string, suffix: string): CellDescription {
  const active = (pin: string): string | undefined =>
    roles.includes(pin) ? `${suffix[roles.indexOf(pin)] === 'N' ? '!' : ''}${pin}` : undefined;
  const [reset, enable] = [active('R'), active('E')];
  if (kind === 'SR') {
    return stored(gate('S R', { Q: 'IQ' }), { kind: 'latch', next: '1', clock: active('S'), clear: reset });
  }
  const value = suffix[roles.indexOf('v')] ?? '0';
  const cell = gate(['D', ...roles.replace('v', '')].join(' '), { Q: 'IQ' });
  const enabled = (data: string): string => (enable ? select(enable, data, 'IQ') : data);
  if (reset && kind.startsWith('S')) {
    const next = kind === 'SDFFCE' ? enabled(select(reset, value, 'D')) : select(reset, value, enabled('D'));
    return stored(cell, { kind: 'flip-flop', next, clock: active('C') });
  }
  const controls = value === '1' ? { preset: reset } : { clear: reset, preset: active('S') };
  return kind.startsWith('DLATCH')
    ? stored(cell, { kind: 'latch', next: 'D', clock: enable, ...controls, both: [0, 1] })
    : stored(cell, { kind: 'flip-flop', next: enabled('D'), clock: active('C'), ...controls, both: [0, 1] });
}
