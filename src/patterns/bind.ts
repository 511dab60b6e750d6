import { inputError, requestError } from '../common/errors.ts';
import { listSome, quote } from '../common/wording.ts';
import { invert, type Trit, X } from '../netlist/logic.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { bindChains } from './bind-chains.ts';
import {
  type BitMatrix,
  columnHolds,
  copyColumn,
  createMatrix,
  fillColumn,
  sliceColumns,
  usedBits,
} from './bit-matrix.ts';
import { type GeneratedPatterns, generatedSource } from './generated.ts';
import type { PatternFile } from './pattern-file.ts';
import { Pinout } from './pinout.ts';
import { type Origin, type Placement, placeColumns } from './placement.ts';
import { type PatternSource, storedSource } from './source.ts';
import type { Stimulus } from './stimulus.ts';
import { addResetCycles, refuseOtherClocks } from './waveform.ts';

export interface BindOptions {
  mode?: 'scan' | 'sequential';
  /** Observation points that no pattern looks at, as `y`, `y/PO` or `q3/D`. */
  ignoreOutputs?: string[];
  /** Columns that keep one value: any of generated patterns, or those that a named file lacks. */
  hold?: Record<string, '0' | '1' | 'X'>;
  /** Applies each pattern's inputs twice, and observes the second frame. */
  launchOnCapture?: boolean;
}

/** Fits patterns to a netlist. */
export function bindPatterns(
  netlist: Netlist,
  patterns: PatternFile | GeneratedPatterns,
  options: BindOptions = {},
): Stimulus {
  const pinout = new Pinout(netlist, options.mode === 'sequential');
  if (options.launchOnCapture && pinout.sequential) {
    throw requestError(
      'conflicting-options',
      'Launch on capture needs mode "scan". Leave out one of the two.',
    );
  }
  const held = pinout.held(options.hold);
  const stimulus =
    'layout' in patterns ? bindFile(pinout, patterns, held) : bindGenerated(pinout, patterns, held);
  if (options.launchOnCapture) stimulus.launch ??= inputsOf(stimulus.source, netlist.inputs.length);
  if (options.ignoreOutputs?.length) stimulus.ignored = pinout.ignored(options.ignoreOutputs);
  return stimulus;
}

function bindGenerated(pinout: Pinout, patterns: GeneratedPatterns, held: Map<number, Trit>): Stimulus {
  const pulses = pinout.clocks.map(({ input, idle }): [number, Trit] => [input, invert(idle)]);
  const steady = new Map([...pulses, ...held]);
  const idle = pinout.clocks.filter(({ input, idle }) => steady.get(input) === idle);
  return {
    source: generatedSource(patterns, pinout.netlist, pinout.columns.length, steady),
    warnings: idleClockWarnings(pinout, idle),
  };
}

/** The first `inputs` columns of a source. */
function inputsOf(source: PatternSource, inputs: number): PatternSource {
  if (source.kind === 'stored') return storedSource(sliceColumns(source.bits, 0, inputs));
  const held = source.held?.filter(({ column }) => column < inputs);
  return { ...source, columns: inputs, generatedColumns: source.columns, held };
}

function bindFile(pinout: Pinout, file: PatternFile, held: Map<number, Trit>): Stimulus {
  const warnings = [...file.warnings];
  const placement = placeColumns(pinout, file, warnings);
  if (pinout.sequential && (placement.launch.size > 0 || file.chains || file.scan)) {
    throw inputError('wrong-mode', 'These are scan patterns, which load the flip-flops. Use mode "scan".');
  }
  alignPulses(pinout, file, placement);
  if (file.layout === 'waveform') refuseOtherClocks(pinout, file, placement);
  const scan = file.chains || file.scan ? bindChains(pinout, file, placement, warnings) : undefined;

  const fills = fillsFor(pinout, placement, new Map([...(scan?.assumed ?? []), ...held]), warnings);
  const values = gather(placement.values, pinout.columns.length, file.count, fills);
  const stimulus: Stimulus = { source: storedSource(values), warnings };
  if (scan?.chains.length) Object.assign(stimulus, { chains: scan.chains, shifting: scan.shifting });
  let launch: BitMatrix | undefined;
  if (placement.launch.size > 0) {
    const origins = new Map([...placement.values, ...placement.launch]);
    launch = gather(origins, pinout.netlist.inputs.length, file.count, fills);
    stimulus.launch = storedSource(launch);
  }
  const idle = pinout.clocks.filter(({ input, idle }) =>
    [values, launch].every((bits) => !bits || !columnHolds(bits, input, invert(idle))),
  );
  warnings.push(...idleClockWarnings(pinout, idle));

  if (placement.expected.size > 0) {
    stimulus.expected = gather(placement.expected, pinout.points.length, file.count);
    const speaks = (point: number): boolean => file.layout === 'tester' || placement.expected.has(point);
    stimulus.strobes = strobesFor(stimulus.expected, speaks);
  }
  return pinout.sequential ? addResetCycles(pinout, file, placement, values, stimulus) : stimulus;
}

/** A pulse has both edges, so it clocks the same flip-flops whichever level the file rests the clock at. */
function alignPulses(
  { clocks, columnsByName }: Pinout,
  { pulsed = [] }: PatternFile,
  placement: Placement,
): void {
  const idleOf = new Map(clocks.map(({ input, idle }) => [input, idle]));
  for (const { name, idle } of pulsed) {
    const input = columnsByName.find(name) ?? -1;
    for (const origin of [placement.values.get(input), placement.launch.get(input)]) {
      if (origin) origin.invert = (idleOf.get(input) ?? idle) !== idle;
    }
  }
}

/** The values of the columns that the file lacks. Those left out are X. */
function fillsFor(
  pinout: Pinout,
  { values }: Placement,
  held: Map<number, Trit>,
  warnings: string[],
): Map<number, Trit> {
  const { columns, clocks, netlist } = pinout;
  for (const column of held.keys()) {
    if (!values.has(column)) continue;
    const detail = `Cannot hold ${quote(columns[column])}: the pattern file gives its values. Leave it out of "hold".`;
    throw requestError('conflicting-options', detail);
  }
  const fills = new Map(held);
  const lacks = (column: number): boolean => !values.has(column) && !fills.has(column);
  const warn = (lacking: number[], text: string): void => {
    if (lacking.length > 0)
      warnings.push(text.replace('%', () => listSome(lacking.map((column) => columns[column]))));
  };

  const unlisted = clocks.filter(({ input }) => lacks(input));
  for (const { input, idle } of unlisted) fills.set(input, invert(idle));
  warn(
    unlisted.map(({ input }) => input),
    'Clocks that the patterns leave out, pulsed in each of them: %.',
  );
  const unset = [...columns.keys()].filter(lacks);
  const state = unset.filter((column) => column >= netlist.inputs.length);
  warn(
    unset.slice(0, unset.length - state.length),
    'Inputs that the patterns leave out, simulated as X: %. Set them with "hold".',
  );
  const hint =
    state.length === columns.length - netlist.inputs.length
      ? ' To run them cycle by cycle, use mode "sequential".'
      : '';
  warn(state, `Flip-flops that the patterns do not load, simulated as X: %.${hint}`);
  return fills;
}

function idleClockWarnings({ columns }: Pinout, idle: Pinout['clocks']): string[] {
  const names = listSome(idle.map(({ input }) => columns[input]));
  return idle.length > 0
    ? [`Clocks that no pattern pulses, so that their flip-flops capture nothing: ${names}.`]
    : [];
}

/** A matrix of the given origins and fills. Columns already in order are not copied. */
function gather(
  origins: Map<number, Origin>,
  columns: number,
  count: number,
  fills?: Map<number, Trit>,
): BitMatrix {
  const whole = origins.get(0)?.bits;
  const inPlace = ([place, { bits, column, invert }]: [number, Origin]): boolean =>
    bits === whole && column === place && !invert;
  if (whole?.columns === columns && origins.size === columns && [...origins].every(inPlace)) return whole;

  const matrix = createMatrix(columns, count);
  for (let place = 0; place < columns; place++) {
    const origin = origins.get(place);
    if (origin) copyColumn(origin.bits, origin.column, matrix, place, origin.invert);
    else fillColumn(matrix, place, fills?.get(place) ?? X);
  }
  return matrix;
}

/** An X masks each point of which the file `speaks`. Absent if nothing is masked. */
function strobesFor(expected: BitMatrix, speaks: (point: number) => boolean): BitMatrix | undefined {
  const { columns, count, stride, unknown } = expected;
  let strobes: BitMatrix | undefined;
  for (let point = 0; unknown && point < columns; point++) {
    if (!speaks(point) || !columnHolds(expected, point, X)) continue;
    strobes ??= createMatrix(columns, count, 1);
    for (let word = 0; word < stride; word++) {
      strobes.ones[point * stride + word] = ~unknown[point * stride + word] & usedBits(count, word);
    }
  }
  return strobes;
}
