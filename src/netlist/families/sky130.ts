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
  conb: gate('', { HI: '1', LO: '0' }),
  macro_sparecell: gate('', { LO: '0' }),
  xor2: gate('A B', { X: 'A^B' }),
  xor3: gate('A B C', { X: 'A^B^C' }),
  xnor2: gate('A B', { Y: '!(A^B)' }),
  xnor3: gate('A B C', { X: '!(A^B^C)' }),
  maj3: gate('A B C', { X: majority('A', 'B', 'C') }),
  mux2: gate('A0 A1 S', { X: select('S', 'A1', 'A0') }),
  mux2i: gate('A0 A1 S', { Y: `!${select('S', 'A1', 'A0')}` }),
  mux4: gate('A0 A1 A2 A3 S0 S1', { X: select('S1', select('S0', 'A3', 'A2'), select('S0', 'A1', 'A0')) }),
  a2bb2o: gate('A1_N A2_N B1 B2', { X: '!A1_N&!A2_N|B1&B2' }),
  a2bb2oi: gate('A1_N A2_N B1 B2', { Y: '!(!A1_N&!A2_N|B1&B2)' }),
  o2bb2a: gate('A1_N A2_N B1 B2', { X: '!(A1_N&A2_N)&(B1|B2)' }),
  o2bb2ai: gate('A1_N A2_N B1 B2', { Y: 'A1_N&A2_N|!(B1|B2)' }),
  ha: gate('A B', { COUT: 'A&B', SUM: 'A^B' }),
  fa: gate('A B CIN', { COUT: majority('A', 'B', 'CIN'), SUM: 'A^B^CIN' }),
  fah: gate('A B CI', { COUT: majority('A', 'B', 'CI'), SUM: 'A^B^CI' }),
  fahcin: gate('A B CIN', { COUT: majority('A', 'B', '!CIN'), SUM: 'A^B^!CIN' }),
  fahcon: gate('A B CI', { COUT_N: `!${majority('A', 'B', 'CI')}`, SUM: 'A^B^CI' }),
  ebufn: driver('A TE_B', 'Z', 'A', 'TE_B'),
  einvn: driver('A TE_B', 'Z', '!A', 'TE_B'),
  einvp: driver('A TE', 'Z', '!A', '!TE'),
  dlclkp: clockGate('GATE CLK', 'GCLK', 'CLK', 'GATE'),
  sdlclkp: clockGate('SCE GATE CLK', 'GCLK', 'CLK', 'GATE|SCE'),
  lpflow_inputiso0n: gate('A SLEEP_B', { X: 'A&SLEEP_B' }),
  lpflow_inputiso0p: gate('A SLEEP', { X: 'A&!SLEEP' }),
  lpflow_inputiso1n: gate('A SLEEP_B', { X: 'A|!SLEEP_B' }),
  lpflow_inputiso1p: gate('A SLEEP', { X: 'A|SLEEP' }),
  lpflow_isobufsrc: gate('SLEEP A', { X: 'A&!SLEEP' }),
  lpflow_isobufsrckapwr: gate('SLEEP A', { X: 'A&!SLEEP' }),
  lpflow_inputisolatch: stored(gate('D SLEEP_B', { Q: 'IQ' }), {
    kind: 'latch',
    next: 'D',
    clock: 'SLEEP_B',
  }),
};

/** The SkyWater 130 nm standard cells: `sky130_fd_sc_hd__nand2_1`. */
export const sky130: Family = {
  name: 'sky130',
  outputsFirst: true,
  describe(cell) {
    const base = /^sky130_(?:fd|ef)_sc_[a-z]+__(\w+)$/.exec(cell)?.[1].replace(/_\d{1,2}$/, '') ?? '';
    if (/^(lpflow_)?(tap|fill|decap|diode|fakediode|bleeder)/.test(base)) return [NO_LOGIC];
    if (/^(lpflow_)?(buf(buf)?$|clkbuf|clkdlybuf|dlygate|dlymetal|probec?_p$|lsbuf)/.test(base)) {
      return [gate('A', { X: 'A' })];
    }
    if (/^(lpflow_)?(inv$|bufinv$|clkinv)/.test(base)) return [gate('A', { Y: '!A' })];
    const found = plainGate(base) ?? complexGate(base) ?? storage(base);
    return found ? [found] : entryOf(CELLS, base);
  },
};

const literal = (pin: string): string => (pin.endsWith('_N') ? `!${pin}` : pin);

/** Each `b` inverts an input: the first ones of an AND, the last ones of an OR. */
function plainGate(base: string): CellDescription | undefined {
  const [, kind, width, bars] = /^(n?and|n?or)([2-4])(b{0,2})$/.exec(base) ?? [];
  if (!kind) return undefined;
  const isBarred = (k: number): boolean => (kind.endsWith('and') ? k : Number(width) - 1 - k) < bars.length;
  const pins = [...'ABCD'.slice(0, Number(width))].map((pin, k) => (isBarred(k) ? `${pin}_N` : pin));
  return gate(pins.join(' '), { [kind.startsWith('n') ? 'Y' : 'X']: simpleGate(kind, pins.map(literal)) });
}

function complexGate(base: string): CellDescription | undefined {
  const [, first, sizes, bar, second, inverts] =
    /^([ao])([2-4][1-3]{1,2}|2111)(b?)([ao])(i?)$/.exec(base) ?? [];
  if (first === second || (bar && sizes !== '21')) return undefined;
  const groups = [...sizes].map((size, k) => (bar && k === 1 ? ['B1_N'] : numbered('ABCD'[k], Number(size))));
  const formula = twoLevel(
    groups.map((group) => group.map(literal)),
    first === 'a' ? '&' : '|',
    inverts !== '',
  );
  return gate(groups.flat().join(' '), { [inverts ? 'Y' : 'X']: formula });
}

/** As in `sdfrtp`: scan, enable, flip-flop or latch, reset or set or both, true or both outputs, polarity. */
function storage(base: string): CellDescription | undefined {
  const [, scan, enable, kind, controls, outputs, polarity] =
    /^(s?)(e?)d([fl])([xrsb])([tb])([pn])$/.exec(base) ?? [];
  if (!kind) return undefined;
  const clock = `${kind === 'f' ? 'CLK' : 'GATE'}${polarity === 'n' ? '_N' : ''}`;
  const reset = 'rb'.includes(controls) ? 'RESET_B' : '';
  const set = 'sb'.includes(controls) ? 'SET_B' : '';
  const data = enable ? select('DE', 'D', 'IQ') : 'D';
  const loaded = `D ${enable && 'DE'} ${scan && 'SCD SCE'}`;
  const flipFlopInputs = `${controls === 'b' ? `${loaded} ${clock}` : `${clock} ${loaded}`} ${set} ${reset}`;
  const inputs = kind === 'f' ? flipFlopInputs : `${set} ${reset} ${loaded} ${clock}`;
  return stored(gate(inputs, outputs === 'b' ? { Q: 'IQ', Q_N: 'IQN' } : { Q: 'IQ' }), {
    kind: kind === 'f' ? 'flip-flop' : 'latch',
    next: scan ? select('SCE', 'SCD', data) : data,
    clock: literal(clock),
    clear: reset && '!RESET_B',
    preset: set && '!SET_B',
    both: [1, 0],
  });
}
