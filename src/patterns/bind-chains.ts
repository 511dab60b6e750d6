/** Matches a file's scan chains with the netlist, and turns what is shifted into flip-flop columns. */
import { inputError } from '../common/errors.ts';
import { listSome, plural, quote } from '../common/wording.ts';
import { invert, type Trit } from '../netlist/logic.ts';
import { NameIndex } from './names.ts';
import type { FileChain, PatternFile, ScanData } from './pattern-file.ts';
import type { Pinout } from './pinout.ts';
import type { Placement } from './placement.ts';
import type { ScanChain, Stimulus } from './stimulus.ts';
import { ChainTracer } from './trace-chains.ts';

type Chain = Required<ScanChain>;

export interface BoundChains extends Required<Pick<Stimulus, 'chains' | 'shifting'>> {
  /** Values of scan inputs that the file takes for granted. */
  assumed: Map<number, Trit>;
}

/** Adds the loads and unloads to `placement`. */
export function bindChains(
  pinout: Pinout,
  file: PatternFile,
  placement: Placement,
  warnings: string[],
): BoundChains {
  const steady = (file.shifting ?? []).flatMap(({ name, value }) => {
    const input = pinout.columnsByName.find(name);
    return input !== undefined && input < pinout.netlist.inputs.length ? [[input, value] as const] : [];
  });
  const tracer = new ChainTracer(pinout.netlist, new Map(steady));
  const shifting = Array.from(tracer.shifting, ([input, value]) => ({ input, value }));
  if (file.chains === 'netlist') return { shifting, ...assumeChains(pinout, tracer, placement, warnings) };

  const cells = NameIndex.of(pinout.columns.slice(pinout.netlist.inputs.length));
  const chains = (file.chains ?? []).map((chain) => matchChain(pinout, cells, tracer, chain, warnings));
  const described = new Set(chains.map(({ output }) => output));
  for (const { port, line } of file.scan?.unloads ?? []) {
    const output = portOf(pinout, 'output', port);
    if (described.has(output)) continue;
    const traced = tracer.trace(output);
    if (!traced) throw untraceable(port, line);
    chains.push({ name: port, ...traced });
  }
  refuseSharedCells(pinout, chains);
  if (file.scan) placeScanData(pinout, chains, file.scan, placement);
  return { chains, shifting, assumed: new Map() };
}

function assumeChains(
  { columns, netlist }: Pinout,
  tracer: ChainTracer,
  { values, expected }: Placement,
  warnings: string[],
) {
  const traced = tracer.traceAll((output) => !expected.has(output));
  const chains = traced.map((chain) => ({ name: netlist.outputs[chain.output].name, ...chain }));
  const assumed = new Map<number, Trit>();
  for (const [input, shifts] of tracer.enables) if (!values.has(input)) assumed.set(input, invert(shifts));
  for (const { input } of chains) if (!values.has(input)) assumed.set(input, 0);
  if (assumed.size > 0) {
    const settings = Array.from(assumed, ([input, value]) => `${columns[input]} = ${value}`);
    warnings.push(
      `Scan inputs that the patterns leave out, set for capture unless held: ${listSome(settings)}.`,
    );
  }
  return { chains, assumed };
}

/** The file's order of cells holds if the netlist has them all. Inversions are the netlist's, where it shows them. */
function matchChain(
  pinout: Pinout,
  cells: NameIndex,
  tracer: ChainTracer,
  chain: FileChain,
  warnings: string[],
): Chain {
  const { name } = chain;
  const [input, output] = [portOf(pinout, 'input', chain.input), portOf(pinout, 'output', chain.output)];
  const found = tracer.trace(output);
  const traced = found?.input === input ? found : undefined;
  const listed = (chain.cells ?? []).map((cell) => findCell(cells, cell));
  const missing = (chain.cells ?? []).filter((_, index) => listed[index] === undefined);

  if (listed.length > 0 && missing.length === 0) {
    const flipFlops = listed as number[];
    if (traced && `${traced.flipFlops}` === `${flipFlops}`) return { name, ...traced };
    if (traced)
      warnings.push(
        `The netlist wires chain ${quote(name)} otherwise than the patterns list it. Their order is used.`,
      );
    return { name, input, output, flipFlops, inverted: chain.inverted ?? [...flipFlops, 0].map(() => false) };
  }
  const unknown = `The netlist lacks the scan cells ${listSome(
    missing.map((cell) => quote(cell)),
    3,
  )}.`;
  if (!traced) throw untraceable(chain.output, undefined, missing.length > 0 ? `${unknown} ` : '');
  if (listed.length > 0 && listed.length !== traced.flipFlops.length) {
    const detail = `${unknown} Its chain ${quote(name)} has ${plural(traced.flipFlops.length, 'flip-flop')}, not ${listed.length}. Are the patterns for this netlist?`;
    throw inputError('bad-chain', detail);
  }
  if (missing.length > 0) warnings.push(`${unknown} Chain ${quote(name)} was traced instead.`);
  return { name, ...traced };
}

/** Test generators put the design's name before a cell's, and a pin's after it. */
function findCell(cells: NameIndex, name: string): number | undefined {
  const parts = name.split(/[./]/);
  for (const [from, to] of [
    [0, undefined],
    [1, -1],
    [0, -1],
    [1, undefined],
  ]) {
    const cell = cells.find(from || to ? parts.slice(from, to).join('/') : name);
    if (cell !== undefined) return cell;
  }
  return undefined;
}

function portOf(
  { netlist, columnsByName, pointsByName }: Pinout,
  side: 'input' | 'output',
  name: string,
): number {
  const port = (side === 'input' ? columnsByName : pointsByName).find(name);
  if (port !== undefined && port < netlist[`${side}s`].length) return port;
  const detail = `The netlist has no scan ${side} ${quote(name)}. Is it the netlist from after scan insertion?`;
  throw inputError('bad-chain', detail);
}

function untraceable(port: string, line?: number, cause = ''): Error {
  const detail = `${cause}The chain that ends at ${quote(port)} cannot be traced to its input. List its cells in the pattern file, under the netlist's names.`;
  return inputError('bad-chain', detail, line);
}

function refuseSharedCells({ columns, netlist }: Pinout, chains: Chain[]): void {
  const seen = new Set<number>();
  for (const flipFlop of chains.flatMap(({ flipFlops }) => flipFlops)) {
    if (seen.has(flipFlop)) {
      const name = quote(columns[netlist.inputs.length + flipFlop]);
      throw inputError(
        'bad-chain',
        `Flip-flop ${name} is in the chains twice. Keep the chains of one test mode.`,
      );
    }
    seen.add(flipFlop);
  }
}

/** A load may be padded at its start and an unload at its end, up to the longest chain. */
function placeScanData(
  pinout: Pinout,
  chains: Chain[],
  scan: NonNullable<PatternFile['scan']>,
  placement: Placement,
): void {
  const { inputs, outputs } = pinout.netlist;
  const byPort = (side: 'input' | 'output', list: ScanData[]): Map<number, ScanData> =>
    new Map(list.map((data) => [portOf(pinout, side, data.port), data]));
  const [loads, unloads] = [byPort('input', scan.loads), byPort('output', scan.unloads)];
  const fed = new Set(chains.map(({ input }) => input));
  for (const [input, { port, line }] of loads) {
    if (fed.has(input)) continue;
    throw inputError(
      'bad-chain',
      `No chain is known to start at ${quote(port)}. Describe it in the pattern file.`,
      line,
    );
  }

  const longest = chains.reduce((most, { flipFlops }) => Math.max(most, flipFlops.length), 0);
  for (const { name, input, output, flipFlops, inverted } of chains) {
    const [load, unload, { length }] = [loads.get(input), unloads.get(output), flipFlops];
    for (const data of [load, unload]) {
      if (!data || (data.bits.columns >= length && data.bits.columns <= longest)) continue;
      const detail = `${plural(data.bits.columns, 'bit')} pass ${quote(data.port)}, but chain ${quote(name)} has ${plural(length, 'flip-flop')}. Are the patterns for this netlist, and uncompressed?`;
      throw inputError('wrong-width', detail, data.line);
    }
    flipFlops.forEach((flipFlop, place) => {
      if (load) {
        const column = load.bits.columns - 1 - place;
        placement.values.set(inputs.length + flipFlop, { bits: load.bits, column, invert: inverted[place] });
      }
      if (unload) {
        const invert = inverted[place] !== inverted[length];
        placement.expected.set(outputs.length + flipFlop, {
          bits: unload.bits,
          column: length - 1 - place,
          invert,
        });
      }
    });
  }
}
