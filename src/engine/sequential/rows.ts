/** Turns a fault set into the rows of layout.ts. */
import { groupByKey, type Lists, shared } from '../../common/arrays.ts';
import { requestError } from '../../common/errors.ts';
import { equivalenceClasses } from '../../faults/collapse.ts';
import { type FaultSet, faultCode, siteOfCode } from '../../faults/fault-set.ts';
import { lineFault, literal, type Model, rootOf } from '../../model/model.ts';
import { equivalentFaults } from '../../model/program.ts';
import { clockLevels, type SequentialCircuit } from '../../model/sequential/circuit.ts';
import { untestableFaults } from '../../model/untestable.ts';
import { X } from '../../netlist/logic.ts';
import * as layout from './layout.ts';
import { literalAddress, nodeAddress } from './records.ts';

export const ROW_WORDS = layout.ROW_BYTES / 4;

export interface Rows {
  count: number;
  /** Each row as it is before the first cycle. */
  words: Int32Array;
  /** For each fault, its one row. */
  faultRows: Lists;
  transition: boolean;
}

export function refuseOtherModels({ model, list, conditional }: FaultSet): void {
  if (model === 'defect') {
    throw requestError(
      'unsupported',
      'A defect\'s condition reads fault-free values, which hold only until it has disturbed the state. Use mode "scan".',
    );
  }
  if (conditional?.some(Boolean)) {
    throw requestError(
      'unsupported',
      `The fault list "${list}" has faults inside cells, which mode "sequential" does not inject. Use "pins" or "collapsed".`,
    );
  }
}

export function rowsOf(circuit: SequentialCircuit, faults: FaultSet): Rows {
  refuseOtherModels(faults);
  const { model } = circuit;
  const { nodeCount, edgeNode } = model;
  const transition = faults.model === 'transition';
  const levels = clockLevels(circuit);
  const codes = transition ? faults.codes : withStoppedClocks(circuit, faults.codes, levels);
  const sameAs = equivalentFaults(model);
  const lineFaults = codes.map((code) =>
    transition ? lineFault(model, code, 'transition') : sameAs[lineFault(model, code)],
  );
  const gates = lineFaults.map((fault) =>
    fault >> 1 < nodeCount ? fault >> 1 : edgeNode[(fault >> 1) - nodeCount],
  );
  const untestable = untestableFaults(model, { ...faults, codes }, true);

  const rowOfLineFault = new Int32Array(sameAs.length).fill(-1);
  const faultRows = { start: shared(Int32Array, codes.length + 1), items: shared(Int32Array, codes.length) };
  const words = shared(Int32Array, Math.min(codes.length, sameAs.length) * ROW_WORDS);
  let count = 0;
  for (const fault of groupByKey(gates, nodeCount).items) {
    if (rowOfLineFault[lineFaults[fault]] < 0) {
      rowOfLineFault[lineFaults[fault]] = count;
      let fate = untestable[fault] ? layout.FATE_BLIND : layout.FATE_LIVE;
      // A late clock edge is not something that cycles can show.
      if (transition && levels[siteOfCode(codes[fault])] !== X) fate = layout.FATE_DROPPED;
      writeRow(model, gates[fault], lineFaults[fault], fate, words, ROW_WORDS * count++);
    }
    faultRows.start[fault + 1] = fault + 1;
    faultRows.items[fault] = rowOfLineFault[lineFaults[fault]];
  }
  return { count, words, faultRows, transition };
}

/** A clock net has no edges at either stuck value, so both of its faults, and their equivalents, hold it idle. */
function withStoppedClocks(
  { netlist, clocks }: SequentialCircuit,
  codes: Int32Array,
  levels: Uint8Array,
): Int32Array {
  if (clocks.length === 0) return codes;
  const classOf = equivalenceClasses(netlist);
  return codes.map((code) => {
    const site = siteOfCode(classOf[code]);
    return levels[site] === X ? code : faultCode(site, levels[site]);
  });
}

function writeRow(
  model: Model,
  gate: number,
  fault: number,
  fate: number,
  words: Int32Array,
  at: number,
): void {
  const edge = (fault >> 1) - model.nodeCount;
  const line = edge < 0 ? literal(gate) : model.fanin.items[edge];
  const pin = edge < 0 ? layout.OUTPUT_PIN : edge - model.fanin.start[gate];
  const byte = (offset: number, value: number): number => value << (8 * (offset % 4));
  words[at + layout.ROW_GATE / 4] = nodeAddress(gate);
  words[at + layout.ROW_LINE / 4] = literalAddress(line);
  words[at + layout.ROW_ROOT / 4] = nodeAddress(rootOf(model, model.regionOf[gate]));
  words[at + layout.ROW_PIN / 4] =
    pin | byte(layout.ROW_VALUE, (fault ^ line) & 1) | byte(layout.ROW_FATE, fate);
  words[at + layout.ROW_FIRST / 4] = -1;
  words[at + layout.ROW_DISTURBED / 4] = -1;
  words[at + layout.ROW_LANE / 4] = -1;
  words[at + layout.ROW_BEFORE / 4] = byte(layout.ROW_LAST, 1);
  words[at + layout.ROW_SEEN_UNTIL / 4] = -1;
}
