/** Cell-aware defects: every defect of a type's table, in every instance of that type. */
import { inputError, limitError } from '../../common/errors.ts';
import { listSome, plural, quote } from '../../common/wording.ts';
import type { CellType } from '../../netlist/cell-type.ts';
import { and, constant, input, type Logic, not, or, X } from '../../netlist/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { CellFault, NotSimulated } from '../fault-set.ts';
import { sitesOf } from '../sites.ts';
import { flipsOf, hasTruthTable, tableFinder, typeName } from './cell-tables.ts';
import type { CellDefect, CellTable } from './defect-file.ts';
import type { DefectList } from './defect-list.ts';
import { TruthTables } from './truth-table.ts';

/** A small file and a small netlist can ask for the product of their sizes. */
const MAX_CELL_FAULTS = 10_000_000;

/** The faults of the instances that have one type, and the same pins open. */
interface Shape {
  /** `offset` counts the listed site from the instance's first. */
  faults: { offset: number; fault: CellFault }[];
  omitted: NotSimulated[];
}

export function addCellDefects(list: DefectList, netlist: Netlist, tables: CellTable[]): void {
  if (tables.length === 0) return;
  const { types, cellType, pinStart } = netlist;
  const tableOf = types.map(tableFinder(tables));
  checkFit(list, netlist, tables, tableOf);

  const { ofPin } = sitesOf(netlist);
  const truth: TruthTables[] = [];
  const shapes = new Map<string, Shape>();
  cellType.forEach((type, cell) => {
    const table = tableOf[type];
    const sites = ofPin.subarray(pinStart[cell], pinStart[cell + 1]);
    const first = sites.find((site) => site >= 0);
    if (!table || first === undefined) return;
    const offsets = sites.map((site) => (site < 0 ? -1 : site - first));
    const key = `${type} ${offsets}`;
    const shape = shapes.get(key) ?? shapeOf(types[type], table, offsets, truth);
    shapes.set(key, shape);
    for (const { offset, fault } of shape.faults) list.add(first + offset, fault);
    for (const omitted of shape.omitted) omitted.count++;
  });
  for (const { omitted } of shapes.values()) for (const entry of omitted) list.omit(entry);
}

function checkFit(
  list: DefectList,
  netlist: Netlist,
  tables: CellTable[],
  tableOf: (CellTable | undefined)[],
): void {
  const { types, cellType } = netlist;
  const bare = cellType.filter((type) => !tableOf[type]);
  const names = listSome([...new Set([...new Set(bare)].map((type) => typeName(types[type])))]);
  if (bare.length === cellType.length) {
    const detail = `The file has a table for none of the netlist's cell types (${names}). It describes ${listSome(tables.map(({ cell }) => cell))}.`;
    throw inputError('unknown-cell', detail, tables[0].line);
  }
  if (bare.length > 0)
    list.warnings.push(
      `No defects are graded in ${plural(bare.length, 'cell')}, for want of a table: ${names}.`,
    );
  const used = new Set(tableOf);
  const spare = tables.filter((table) => !used.has(table)).map(({ cell }) => quote(cell));
  if (spare.length > 0)
    list.warnings.push(`No cell of the netlist takes ${plural(spare.length, 'table')}: ${listSome(spare)}.`);
  const total = cellType.reduce((sum, type) => sum + (tableOf[type]?.defects.length ?? 0), 0);
  if (total > MAX_CELL_FAULTS) {
    const detail = `The tables give this netlist ${plural(total, 'defect')}, and a job takes ${plural(MAX_CELL_FAULTS, 'defect')}. Split the file by cell type.`;
    throw limitError('too-many-defects', detail);
  }
}

/** `offsets` has each pin's site, counted from the first, or -1 if it is open. `truth` is a cache, by width. */
function shapeOf(type: CellType, table: CellTable, offsets: Int32Array, truth: TruthTables[]): Shape {
  const shape: Shape = { faults: [], omitted: [] };
  const omit = ({ name, line }: CellDefect, reason: NotSimulated['reason']): void => {
    shape.omitted.push({ site: typeName(type), type: name, reason, count: 0, line });
  };
  if (!hasTruthTable(type)) {
    for (const defect of table.defects) omit(defect, 'unsupported-cell');
    return shape;
  }
  const width = type.inputs.length;
  truth[width] ??= new TruthTables(width);
  const tables = truth[width];
  const cubes = new Map<string, Logic>();
  const cubeOf = (vector: string, from: number): Logic => {
    const cube =
      cubes.get(vector + from) ??
      and([...vector].flatMap((value, pin) => literalOf(value, offsets[pin], from)));
    cubes.set(vector + from, cube);
    return cube;
  };

  for (const defect of table.defects) {
    const flips = flipsOf(type, defect, tables);
    const wrong = flips
      .map((vectors, output) => ({ vectors, site: offsets[width + output] }))
      .filter(({ vectors, site }) => vectors !== 0n && site >= 0);
    if (defect.dynamic) omit(defect, 'dynamic');
    else if (overlap(wrong.map(({ vectors }) => vectors))) omit(defect, 'several-outputs');
    else {
      const offset = wrong[0]?.site ?? Math.max(...offsets);
      const local = wrong.map(({ vectors, site }) => ({
        site: site - offset,
        when: or(tables.primeImplicants(vectors).map((vector) => cubeOf(vector, offset))),
      }));
      const gateRedundant = flips.every((vectors) => vectors === 0n);
      shape.faults.push({
        offset,
        fault: { type: defect.name, weight: defect.probability, local, gateRedundant },
      });
    }
  }
  return shape;
}

function literalOf(value: string, offset: number, from: number): Logic | [] {
  if (value === '-') return [];
  if (offset < 0) return constant(X);
  return value === '1' ? input(offset - from) : not(input(offset - from));
}

function overlap(tables: bigint[]): boolean {
  return tables.reduce((a, b) => a | b, 0n) !== tables.reduce((a, b) => a + b, 0n);
}
