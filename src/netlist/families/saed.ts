import type { CellDescription } from '../cell-description.ts';
import {
  clockGate,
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

/** The pin names of one release. */
interface Spelling {
  /** The prefix of a gate's numbered inputs. */
  prefix: string;
  /** The input of a buffer. */
  only: string;
  plain: string;
  inverted: string;
  select: string;
}

const SAED32: Spelling[] = [{ prefix: 'A', only: 'A', plain: 'Y', inverted: 'Y', select: 'S0' }];
const SAED90: Spelling[] = [
  { prefix: 'IN', only: 'IN', plain: 'Q', inverted: 'QN', select: 'S' },
  { prefix: 'IN', only: 'INP', plain: 'Z', inverted: 'ZN', select: 'S' },
];

const CELLS = {
  HADD: gate('A0 B0', { C1: 'A0&B0', SO: 'A0^B0' }),
  FADD: gate('A B CI', { CO: majority('A', 'B', 'CI'), S: 'A^B^CI' }),
  ISOLAND: gate('ISO D', { Q: 'D&!ISO' }),
  ISOLOR: gate('ISO D', { Q: 'D|ISO' }),
  LATCH: stored(gate('D CLK', { Q: 'IQ', QN: 'IQN' }), { kind: 'latch', next: 'D', clock: 'CLK' }),
  CGLPPR: clockGate('SE EN CLK', 'GCLK', 'CLK', 'EN|SE'),
};

/**
 * The Synopsys educational libraries: `NAND2X0` at 90 nm, `NAND2X0_RVT` at 32 nm.
 * MUX41 is left out, because published models disagree on the order of its inputs.
 */
export const saed: Family = {
  name: 'SAED32/90',
  describe(cell) {
    const [, name, threshold] = /^([A-Z0-9]+)(_[RHL]VT)?$/.exec(cell) ?? [];
    if (!name) return [];
    if (/^(ANTENNA|DCAP|(SH|DH)FILL[HLS]*\d+|CLOAD1)$/.test(name)) return [NO_LOGIC];
    const base = /^(TIE[HL])$/.exec(name)?.[1] ?? /^(.+)X\d{1,2}$/.exec(name)?.[1] ?? '';
    const flop = /^(?:AO)?(S?)DFF(N?)(A(?:S|R|SR))?$/.exec(base);
    if (flop) return [flipFlop(flop)];
    const gates = (threshold ? [...SAED32, ...SAED90] : SAED90).flatMap(
      (spelling) => logicGate(base, spelling) ?? [],
    );
    return [...gates, ...entryOf(CELLS, base)];
  },
};

function logicGate(
  base: string,
  { prefix, only, plain, inverted, select: by }: Spelling,
): CellDescription | undefined {
  if (/^(NBUFF|AOBUF|DELLN[1-3])$/.test(base)) return gate(only, { [plain]: only });
  if (/^(INV|IBUFF|AOINV)$/.test(base)) return gate(only, { [inverted]: `!${only}` });
  if (base === 'TIEH') return gate('', { [plain]: '1' });
  if (base === 'TIEL') return gate('', { [inverted]: '0' });
  if (base === 'MUX21')
    return gate(`${prefix}1 ${prefix}2 ${by}`, { [plain]: select(by, `${prefix}2`, `${prefix}1`) });
  const simple = /^(N?AND|N?OR|XN?OR)([2-4])$/.exec(base);
  if (simple) {
    const pins = numbered(prefix, Number(simple[2]));
    return gate(pins.join(' '), { [base.startsWith('N') ? inverted : plain]: simpleGate(simple[1], pins) });
  }
  const [, kind, inverts, sizes] = /^(AO|OA)(I?)(21|22|221|222)$/.exec(base) ?? [];
  if (!kind) return undefined;
  const pins = numbered(prefix, 6);
  const groups = [...sizes].map((size) => pins.splice(0, Number(size)));
  const formula = twoLevel(groups, kind === 'AO' ? '&' : '|', inverts !== '');
  return gate(groups.flat().join(' '), { [inverts ? inverted : plain]: formula });
}

function flipFlop([, scan, falling, controls = '']: string[]): CellDescription {
  const reset = controls.includes('R') ? 'RSTB' : '';
  const set = controls.includes('S') ? 'SETB' : '';
  return stored(gate(`D ${scan && 'SE SI'} CLK ${reset} ${set}`, { Q: 'IQ', QN: 'IQN' }), {
    kind: 'flip-flop',
    next: scan ? select('SE', 'SI', 'D') : 'D',
    clock: falling ? '!CLK' : 'CLK',
    clear: reset && '!RSTB',
    preset: set && '!SETB',
  });
}
