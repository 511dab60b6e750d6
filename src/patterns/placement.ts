/** Works out where each column of a file goes in a netlist. */
import { inputError } from '../common/errors.ts';
import { listSome, plural, quote } from '../common/wording.ts';
import { flipFlopsOf } from '../netlist/netlist.ts';
import { type BitMatrix, columnHolds } from './bit-matrix.ts';
import type { NameIndex } from './names.ts';
import { type Columns, LAUNCH_SUFFIX, type PatternFile } from './pattern-file.ts';
import type { Pinout } from './pinout.ts';

/** A column of a file. */
export interface Origin {
  bits: BitMatrix;
  column: number;
  invert?: boolean;
}

/** The origins of the netlist's columns, of its inputs at launch, and of its observation points. */
export type Placement = Record<'values' | 'launch' | 'expected', Map<number, Origin>>;

export function placeColumns(pinout: Pinout, file: PatternFile, warnings: string[]): Placement {
  if (file.layout !== 'rows') return placeByName(pinout, file);
  if (namesFit(pinout, file)) return placeByName(pinout, file);
  const placement = placeByPosition(pinout, file);
  if (file.values.names) {
    warnings.push("The names in the pattern file are not the netlist's, so its columns are taken in order.");
  }
  return placement;
}

function namesFit(pinout: Pinout, { values, expected, launch }: PatternFile): boolean {
  const allKnown = ({ names }: Columns, index: NameIndex): boolean =>
    names?.every((name) => index.find(name) !== undefined) ?? false;
  const distinct = new Set(values.names).size === values.bits.columns;
  return (
    distinct &&
    [values, launch].every((columns) => !columns || allKnown(columns, pinout.columnsByName)) &&
    (!expected || allKnown(expected, pinout.pointsByName))
  );
}

function placeByPosition(pinout: Pinout, { values, launch, expected, line }: PatternFile): Placement {
  const { columns, points, clocks, netlist } = pinout;
  const inOrder = (from: Columns | undefined, places: number[], noun: string, order: string) => {
    if (!from) return new Map<number, Origin>();
    const { bits } = from;
    if (bits.columns === places.length) return new Map(places.map((to, column) => [to, { bits, column }]));
    const detail = `The row has ${plural(bits.columns, noun)}, but the netlist needs ${places.length}: ${order}.`;
    throw inputError('wrong-width', detail + otherMode(pinout, values.bits.columns), line);
  };
  const ofState = (ports: string): string =>
    columns.length > netlist.inputs.length
      ? `${ports}, then ${plural(columns.length - netlist.inputs.length, 'flip-flop')}`
      : ports;

  const clockless = pinout.sequential && values.bits.columns === columns.length - clocks.length;
  const skipped = new Set(clockless ? clocks.map(({ input }) => input) : []);
  const driven = [...columns.keys()].filter((column) => !skipped.has(column));
  const inputs = plural(netlist.inputs.length, 'input');
  return {
    values: inOrder(values, driven, 'value', ofState(inputs)),
    launch: inOrder(launch, [...netlist.inputs.keys()], 'launch value', inputs),
    expected: inOrder(
      expected,
      [...points.keys()],
      'expected value',
      ofState(plural(netlist.outputs.length, 'output')),
    ),
  };
}

/** A hint, if rows of this width would suit the other mode. */
function otherMode({ netlist, sequential, columns, clocks }: Pinout, width: number): string {
  const inputs = netlist.inputs.length;
  const scanColumns = inputs + flipFlopsOf(netlist).length;
  if (width === columns.length || scanColumns === inputs) return '';
  if (sequential) return width === scanColumns ? ' Rows that set the flip-flops need mode "scan".' : '';
  return width === inputs || width === inputs - clocks.length
    ? ' Rows of inputs alone need mode "sequential".'
    : '';
}

function placeByName(pinout: Pinout, file: PatternFile): Placement {
  const placement: Placement = { values: new Map(), launch: new Map(), expected: new Map() };
  const unknown: string[] = [];
  for (const part of ['values', 'launch', 'expected'] as const) {
    const { bits, names = [] } = file[part] ?? file.values;
    if (!file[part]) continue;
    const taken = new Map<string, string>();
    names.forEach((name, column) => {
      const found = locate(pinout, file.layout, part, name);
      // Tester files declare supplies and spare pads, and never give them a value.
      const unused =
        file.layout === 'tester' && !columnHolds(bits, column, 0) && !columnHolds(bits, column, 1);
      if (unused && (!found || part === 'expected')) return;
      if (!found) {
        if (file.layout !== 'waveform') unknown.push(name);
        return;
      }
      const [into, place] = found;
      const earlier = taken.get(`${found}`);
      // Atalanta lists an output as often as the netlist declares it.
      if (earlier !== undefined && file.layout !== 'rows' && file.layout !== 'waveform') {
        const detail = `Columns ${quote(earlier)} and ${quote(name)} stand for the same signal. Remove one.`;
        throw inputError('duplicate-column', detail, file.line);
      }
      taken.set(`${found}`, name);
      placement[into].set(place, { bits, column });
    });
  }
  if (unknown.length > 0 || (file.layout === 'waveform' && placement.values.size === 0)) {
    throw unknownColumns(
      pinout,
      unknown.length > 0 ? [...new Set(unknown)] : (file.values.names ?? []),
      file,
    );
  }
  return placement;
}

function locate(
  { columnsByName, pointsByName, netlist }: Pinout,
  layout: PatternFile['layout'],
  part: keyof Placement,
  name: string,
): [keyof Placement, number] | undefined {
  const [inputs, outputs] = [netlist.inputs.length, netlist.outputs.length];
  const within = (into: keyof Placement, place?: number, limit = Number.POSITIVE_INFINITY) =>
    place !== undefined && place < limit ? ([into, place] as [keyof Placement, number]) : undefined;

  if (layout === 'waveform') {
    // A dump holds both `a` and `A` if the design does, so the near miss of a port is another signal.
    const [own, other] = part === 'expected' ? [pointsByName, columnsByName] : [columnsByName, pointsByName];
    const place = own.get(name) ?? (other.get(name) === undefined ? own.find(name) : undefined);
    return within(part, place, part === 'expected' ? outputs : inputs);
  }
  if (part === 'expected') return within(part, pointsByName.find(name));
  const launched = name.endsWith(LAUNCH_SUFFIX)
    ? columnsByName.find(name.slice(0, -LAUNCH_SUFFIX.length))
    : undefined;
  const mixed = layout === 'table';
  return (
    within(part, columnsByName.get(name)) ??
    within('expected', mixed ? pointsByName.get(name) : undefined) ??
    within(part, columnsByName.find(name)) ??
    within('expected', mixed ? pointsByName.find(name) : undefined) ??
    within('launch', launched, inputs)
  );
}

function unknownColumns({ netlist, sequential, columns }: Pinout, names: string[], file: PatternFile): Error {
  const state = new Set(sequential ? flipFlopsOf(netlist).map(({ name }) => name) : []);
  const remedy =
    file.layout === 'waveform'
      ? 'Choose the scope of the design under test.'
      : names.some((name) => state.has(name))
        ? 'Patterns that set flip-flops need mode "scan".'
        : 'Are the patterns for this netlist?';
  const shown = listSome(names.map((name) => quote(name)));
  const detail = `The netlist has no place for ${shown}. Its columns are ${listSome(columns)}. ${remedy}`;
  return inputError('unknown-column', detail, file.line);
}
