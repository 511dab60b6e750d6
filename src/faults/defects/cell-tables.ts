/** A cell type and its table: under which input vectors each defect flips each output. */
import { inputError } from '../../common/errors.ts';
import { listSome, plural, quote } from '../../common/wording.ts';
import { type CellType, isGateName } from '../../netlist/cell-type.ts';
import { type Logic, X } from '../../netlist/logic.ts';
import type { CellDefect, CellTable, Exposure } from './defect-file.ts';
import { MAX_WIDTH, type TruthTables } from './truth-table.ts';

/** A primitive gate has a type for each width, so it goes by a name such as `NAND2`. */
export function typeName({ name, inputs }: CellType): string {
  return isGateName(name) && name !== 'NOT' && name !== 'BUF' ? `${name}${inputs.length}` : name;
}

/** Finds a type's table, in any case: the one with its name, or else the one with the longest `PREFIX*`. */
export function tableFinder(tables: CellTable[]): (type: CellType) => CellTable | undefined {
  const byName = new Map(tables.map((table) => [table.cell.toLowerCase(), table]));
  const prefixes = new Set(
    tables.filter(({ cell }) => cell.endsWith('*')).map(({ cell }) => cell.length - 1),
  );
  const lengths = [...prefixes].sort((a, b) => b - a);
  return (type) => {
    const name = typeName(type).toLowerCase();
    const names = [name, type.name.toLowerCase(), ...lengths.map((length) => `${name.slice(0, length)}*`)];
    return names.map((candidate) => byName.get(candidate)).find(Boolean);
  };
}

/** Whether a type's outputs are functions of its inputs alone, of which there are few enough for a table. */
export function hasTruthTable({ inputs, outputs, storage }: CellType): boolean {
  return (
    storage.length === 0 &&
    inputs.length <= MAX_WIDTH &&
    outputs.every(({ logic, enable }) => !enable && !holdsUnknown(logic))
  );
}

function holdsUnknown(logic: Logic): boolean {
  if (logic.op === 'not') return holdsUnknown(logic.of);
  return 'of' in logic ? logic.of.some(holdsUnknown) : logic.op === 'constant' && logic.value === X;
}

/** For each output, the vectors under which the defect makes it wrong. */
export function flipsOf(type: CellType, { exposures }: CellDefect, tables: TruthTables): bigint[] {
  const flips = type.outputs.map(() => 0n);
  for (const exposure of exposures) {
    const { faulty, line } = exposure;
    const output = outputOf(type, exposure);
    const operands = faulty?.names.map((name) => operandOf(type, name, line, tables));
    const wrong = faulty
      ? tables.of(faulty.logic, operands) ^ tables.of(type.outputs[output].logic)
      : tables.all;
    flips[output] |= wrong & vectorsOf(type, exposure, tables);
  }
  return flips;
}

function vectorsOf(
  type: CellType,
  { inputs = type.inputs, vectors, line }: Exposure,
  tables: TruthTables,
): bigint {
  const pins = inputs.map((name) => tables.pins[pinOf(type, type.inputs, 'input', name, line)]);
  const misfit = vectors?.find((vector) => vector.length !== pins.length);
  if (misfit !== undefined) {
    const detail = `The vector ${quote(misfit)} does not fit ${typeName(type)}: give ${plural(pins.length, 'value')}, for ${listSome(inputs)}. A spreadsheet drops leading zeros unless the column is text.`;
    throw inputError('bad-vector', detail, line);
  }
  return vectors?.reduce((table, vector) => table | tables.ofVector(vector, pins), 0n) ?? tables.all;
}

function operandOf(type: CellType, name: string, line: number, tables: TruthTables): bigint {
  if (name === '0' || name === '1') return name === '1' ? tables.all : 0n;
  return tables.pins[pinOf(type, type.inputs, 'input', name, line)];
}

function outputOf(type: CellType, { output, line }: Exposure): number {
  const names = type.outputs.map(({ name }) => name);
  if (output !== undefined) return pinOf(type, names, 'output', output, line);
  if (names.length === 1) return 0;
  const detail = `${typeName(type)} has ${plural(names.length, 'output')}. Name the one that the defect affects: ${listSome(names)}.`;
  throw inputError('missing-output', detail, line);
}

function pinOf(type: CellType, pins: string[], what: string, name: string, line: number): number {
  const exact = pins.indexOf(name);
  const found = exact >= 0 ? exact : pins.findIndex((pin) => pin.toLowerCase() === name.toLowerCase());
  if (found >= 0) return found;
  const detail = `${typeName(type)} has no ${what} ${quote(name)}. Use one of ${listSome(pins, MAX_WIDTH)}.`;
  throw inputError('unknown-pin', detail, line);
}
