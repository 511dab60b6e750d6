import { type Family, gate, numbered, select, simpleGate, stored } from './family.ts';

/**
 * The generic cells of the ITC'99 benchmarks, such as `NAND3_GATE` and `FLIP_FLOP_D_RESET`. Sets and resets act on 1
 * in the benchmarks' own EDIF, and on 0 in the pdt2002 library that Verilog netlists with these names are mapped to.
 */
export const itc99 = (resetLevel: 0 | 1): Family => ({
  name: `ITC'99 generic cells (sets and resets act on ${resetLevel})`,
  describe(cell) {
    const [, kind, width] = /^(N?AND|N?OR|XN?OR)([2-9]?)_GATE$/.exec(cell) ?? [];
    if (kind) {
      const pins = numbered('I', Number(width || 2));
      return [gate(pins.join(' '), { O: simpleGate(kind, pins) })];
    }
    if (cell === 'INV_GATE') return [gate('I1', { O: '!I1' })];
    if (cell === 'BUF_GATE') return [gate('I1', { O: 'I1' })];
    if (/^LOGIC_[01]$/.test(cell)) return ['O', 'Z'].map((pin) => gate('', { [pin]: cell.slice(-1) }));

    const flop = /^FLIP_FLOP_D(?:_(RESET))?(?:_(PRESET))?(_SCAN)?$/.exec(cell);
    if (!flop) return [];
    const [, clear = '', preset = '', scan] = flop;
    const pins = gate(`${scan ? 'SE SI' : ''} ${preset} ${clear} CK D`, { Q: 'IQ' });
    const active = (pin: string): string => (pin && resetLevel === 0 ? `!${pin}` : pin);
    const next = scan ? select('SE', 'SI', 'D') : 'D';
    return [
      stored(pins, { kind: 'flip-flop', next, clock: 'CK', clear: active(clear), preset: active(preset) }),
    ];
  },
});
