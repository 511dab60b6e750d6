import { flipFlopsOf } from '../../../netlist/netlist.ts';
import type { ScanChain } from '../../../patterns/stimulus.ts';
import { type Listing, type PatternWriter, wrap } from '../listing.ts';
import { inQuotes, layoutOf, type Pin, type StilLayout } from './layout.ts';

export const stilWriter: PatternWriter = {
  name: 'stil',
  extension: 'stil',
  mediaType: 'text/plain',
  write(listing) {
    const layout = layoutOf(listing);
    const head = [
      ...signals(layout),
      ...timing(layout),
      ...structures(listing, layout),
      ...procedures(listing, layout),
    ];
    return (function* () {
      yield* head;
      yield* pattern(listing, layout);
    })();
  },
};

function* signals({ driven, measured, prefix }: StilLayout): Iterable<string> {
  yield 'STIL 1.0;';
  yield 'Signals {';
  yield* wrap(
    driven.map(({ name }) => `${name} In;`),
    '  ',
  );
  yield* wrap(
    measured.map(({ name }) => `${name} Out;`),
    '  ',
  );
  yield '}';
  yield 'SignalGroups {';
  for (const [group, pins] of [
    ['pi', driven],
    ['po', measured],
  ] as const) {
    const terms = pins.map(({ name }, index) => (index > 0 ? `+ ${name}` : `"${prefix}${group}" = '${name}`));
    yield* wrap([...terms, ...(terms.length > 0 ? ["';"] : [`"${prefix}${group}" = '';`])], '  ');
  }
  yield '}';
}

function* timing({ driven, prefix }: StilLayout): Iterable<string> {
  yield 'Timing {';
  yield '  WaveformTable "cycle" {';
  yield "    Period '100ns';";
  yield '    Waveforms {';
  yield `      "${prefix}pi" { 01N { '0ns' D/U/N; } }`;
  yield `      "${prefix}po" { LHX { '0ns' X; '40ns' L/H/X; } }`;
  for (const { name, idle } of driven) {
    if (idle !== undefined)
      yield `      ${name} { P { '0ns' ${'DU'[idle]}; '50ns' ${'UD'[idle]}; '75ns' ${'DU'[idle]}; } }`;
  }
  yield '    }';
  yield '  }';
  yield '}';
}

function* structures(
  { pinout, stimulus: { chains } }: Listing,
  { driven, measured }: StilLayout,
): Iterable<string> {
  if (!chains) return;
  const stored = flipFlopsOf(pinout.netlist);
  yield 'ScanStructures {';
  for (const { name, input, output, flipFlops, inverted = [] } of chains) {
    const mark = (place: number): string[] => (!inverted[place] !== !inverted[place - 1] ? ['!'] : []);
    const cells = flipFlops.flatMap((index, place) => [...mark(place), inQuotes(stored[index].name)]);
    yield `  ScanChain ${inQuotes(name)} {`;
    yield `    ScanLength ${flipFlops.length}; ScanIn ${driven[input].name}; ScanOut ${measured[output].name};`;
    yield `    ScanInversion ${inverted[flipFlops.length] ? 1 : 0};`;
    yield* wrap(['ScanCells', ...cells, ...mark(flipFlops.length), ';'], '    ');
    yield '  }';
  }
  yield '}';
}

function* procedures(
  { pinout, stimulus: { chains, shifting = [] } }: Listing,
  layout: StilLayout,
): Iterable<string> {
  const { driven, measured, prefix } = layout;
  const each = (pins: Pin[], letter: string): string => `\\r${pins.length} ${letter}`;
  const unmeasured = `"${prefix}po"=${each(measured, 'X')};`;
  yield 'PatternBurst "burst" { PatList { "patterns"; } }';
  yield 'PatternExec { PatternBurst "burst"; }';
  yield 'Procedures {';
  yield '  "capture" {';
  yield `    W "cycle"; C { ${unmeasured} }`;
  yield `    V { "${prefix}pi"=${each(driven, '#')}; "${prefix}po"=${each(measured, '#')}; }`;
  yield '  }';
  if (chains) {
    const ports = new Set(chains.flatMap(({ input, output }) => [driven[input].name, measured[output].name]));
    const pulses = pinout.clocks.map(({ input }) => `${driven[input].name}=P;`);
    yield '  "load_unload" {';
    yield `    W "cycle"; C { "${prefix}pi"=${each(driven, 'N')}; ${unmeasured} }`;
    yield* wrap(
      ['C {', ...shifting.map(({ input, value }) => `${driven[input].name}=${value};`), '}'],
      '    ',
    );
    yield* wrap(['Shift { V {', ...[...ports].map((port) => `${port}=#;`), ...pulses, '} }'], '    ');
    yield '  }';
  }
  yield '}';
}

/** Pattern n is unloaded while pattern n + 1 is loaded. */
function* pattern(
  { pinout, stimulus: { chains, launch }, patterns }: Listing,
  layout: StilLayout,
): Iterable<string> {
  const { driven, measured, prefix } = layout;
  const [inputs, outputs] = [pinout.netlist.inputs.length, pinout.netlist.outputs.length];
  const drive = (text: string, offset = 0): string => {
    const letters = driven.map(({ at, idle }, index) => {
      const value = text[index < inputs ? at - offset : at];
      return value === 'X' ? 'N' : idle !== undefined && value !== `${idle}` ? 'P' : value;
    });
    return `"${prefix}pi"=${letters.join('')};`;
  };
  yield 'Pattern "patterns" {';
  let [number, unloads] = [0, ''];
  for (const text of patterns()) {
    const applied = text.launch + text.values;
    yield `  "pattern ${number++}":`;
    if (chains) {
      const loads = new Map(
        chains.map((chain) => [chain.input, shifted(chain, text.values.slice(inputs), '01N', false)]),
      );
      yield `    Call "load_unload" { ${unloads}${Array.from(loads, ([input, bits]) => `${driven[input].name}=${bits}; `).join('')}}`;
      const captured = text.expected.slice(outputs);
      unloads = chains
        .map((chain) => `${measured[chain.output].name}=${shifted(chain, captured, 'LHX', true)}; `)
        .join('');
      if (launch) yield `    Call "capture" { ${drive(applied, inputs)} }`;
    }
    const expected = measured.map(({ at }) => 'LHX'['01X'.indexOf(text.expected[at])]).join('');
    yield `    Call "capture" { ${drive(applied)} "${prefix}po"=${expected}; }`;
  }
  if (chains) yield `  Call "load_unload" { ${unloads}}`;
  yield '}';
}

/** The state of a chain's flip-flops as it passes the scan-in port, or the scan-out port. */
function shifted(
  { flipFlops, inverted = [] }: ScanChain,
  state: string,
  letters: string,
  atEnd: boolean,
): string {
  const atPort = atEnd && inverted[flipFlops.length];
  const bits = flipFlops.map((index, place) =>
    state[index] === 'X' ? letters[2] : letters[Number(state[index]) ^ Number(!inverted[place] !== !atPort)],
  );
  return bits.reverse().join('');
}
