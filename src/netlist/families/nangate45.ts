import type { CellDescription } from '../cell-description.ts';
import {
  clockGate,
  driver,
  entryOf,
  type Family,
  gate,
  majority,
  NO_LOGIC,
  numbered,
  select,
  simpleGate,
  stored,
  twoLevel,
} from './family.ts';

const CELLS = {
  BUF: gate('A', { Z: 'A' }),
  CLKBUF: gate('A', { Z: 'A' }),
  INV: gate('A', { ZN: '!A' }),
  XOR2: gate('A B', { Z: 'A^B' }),
  XNOR2: gate('A B', { ZN: '!(A^B)' }),
  MUX2: gate('A B S', { Z: select('S', 'B', 'A') }),
  HA: gate('A B', { CO: 'A&B', S: 'A^B' }),
  FA: gate('A B CI', { CO: majority('A', 'B', 'CI'), S: 'A^B^CI' }),
  LOGIC0: gate('', { Z: '0' }),
  LOGIC1: gate('', { Z: '1' }),
  TBUF: driver('A EN', 'Z', 'A', 'EN'),
  TINV: driver('EN I', 'ZN', '!I', 'EN'),
  DLH: stored(gate('D G', { Q: 'IQ' }), { kind: 'latch', next: 'D', clock: 'G' }),
  DLL: stored(gate('D GN', { Q: 'IQ' }), { kind: 'latch', next: 'D', clock: '!GN' }),
  TLAT: stored(driver('D G OE', 'Q', 'IQ', '!OE'), { kind: 'latch', next: 'D', clock: 'G' }),
  CLKGATE: clockGate('CK E', 'GCK', 'CK', 'E'),
  CLKGATETST: clockGate('CK E SE', 'GCK', 'CK', 'E|SE'),
  ANTENNA: NO_LOGIC,
  FILLCELL: NO_LOGIC,
  TAPCELL: NO_LOGIC,
};

/** Cells whose pins have other names in some releases. */
const RESPELLED = {
  INV: gate('I', { ZN: '!I' }),
  BUF: gate('I', { Z: 'I' }),
  XOR2: gate('A1 A2', { Z: 'A1^A2' }),
  XNOR2: gate('A1 A2', { ZN: '!(A1^A2)' }),
};

/** The Nangate 45 nm Open Cell Library: `NAND2_X1`, `SDFFR_X2`. */
export const nangate45: Family = {
  name: 'Nangate45',
  describe(cell) {
    const base = /^([A-Z0-9]+)_X\d+$/.exec(cell)?.[1] ?? '';
    const simple = /^(N?AND|N?OR)([2-4])$/.exec(base);
    if (simple) {
      const pins = numbered('A', Number(simple[2]));
      return ['ZN', 'Z'].map((output) => gate(pins.join(' '), { [output]: simpleGate(simple[1], pins) }));
    }
    const complex = /^(AOI|OAI)(21|22|211|221|222|33)$/.exec(base);
    if (complex) return [complexGate(complex[1], complex[2])];
    const flop = /^(S?)DFF(R?)(S?)$/.exec(base);
    return flop ? [flipFlop(flop)] : [...entryOf(CELLS, base), ...entryOf(RESPELLED, base)];
  },
};

/** The groups are lettered from the smallest: AOI21 has A, B1 and B2. */
function complexGate(kind: string, sizes: string): CellDescription {
  const groups = [...sizes]
    .reverse()
    .map((size, k) => (size === '1' ? ['ABC'[k]] : numbered('ABC'[k], Number(size))));
  return gate(groups.flat().join(' '), { ZN: twoLevel(groups, kind === 'AOI' ? '&' : '|', true) });
}

function flipFlop([, scan, reset, set]: string[]): CellDescription {
  return stored(gate(`D ${reset && 'RN'} ${scan && 'SE SI'} ${set && 'SN'} CK`, { Q: 'IQ', QN: 'IQN' }), {
    kind: 'flip-flop',
    next: scan ? select('SE', 'SI', 'D') : 'D',
    clock: 'CK',
    clear: reset && '!RN',
    preset: set && '!SN',
    both: [0, 0],
  });
}
