/** What the formats share: records of text fields become a checked `DefectFile`. */
import { inputError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import {
  BRIDGE_TYPES,
  type BridgeType,
  type CellDefect,
  type CellTable,
  type DefectFile,
  type Exposure,
} from '../../faults/defects/defect-file.ts';
import { constant } from '../../netlist/logic.ts';
import { parseExpression } from './expression.ts';

/** A record's fields by name. Those that are empty are left out. */
export type Fields = Partial<Record<string, string>>;

const NUMBER = /^\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Larger weights could add up to infinity. */
const MAX_PROBABILITY = 1e100;

export class Collector {
  private readonly file: DefectFile = { cells: [], bridges: [], conditions: [], warnings: [] };
  private readonly tables = new Map<string, { table: CellTable; defects: Map<string, CellDefect> }>();
  private untyped = 0;

  warn(warning: string): void {
    this.file.warnings.push(warning);
  }

  /** The defect of a cell type with this name, made when first named. */
  defect(cell: string, name: string, line: number): CellDefect {
    let known = this.tables.get(cell.toLowerCase());
    if (!known) {
      known = { table: { cell, defects: [], line }, defects: new Map() };
      this.tables.set(cell.toLowerCase(), known);
      this.file.cells.push(known.table);
    }
    let defect = known.defects.get(name);
    if (!defect) {
      defect = { name, exposures: [], line };
      known.defects.set(name, defect);
      known.table.defects.push(defect);
    }
    return defect;
  }

  /** Records with the same cell and defect add up. */
  addCellDefect(fields: Fields, line: number): void {
    const defect = this.defect(required(fields, 'cell', line), required(fields, 'defect', line), line);
    const probability = probabilityOf(fields, line) ?? defect.probability;
    if (probability !== (defect.probability ?? probability)) {
      const detail = `The defect ${quote(defect.name)} has the probability ${defect.probability} already. Give it once.`;
      throw inputError('duplicate-defect', detail, line);
    }
    defect.probability = probability;
    const exposure: Exposure = { line, output: fields.output };
    if (fields.inputs) exposure.inputs = pinsOf(fields.inputs, line);
    if (fields.vectors)
      exposure.vectors = wordsOf(fields.vectors).map((vector) => checkedVector(vector, line));
    if (fields.function) exposure.faulty = parseExpression(fields.function, line);
    if (exposure.vectors || exposure.faulty) defect.exposures.push(exposure);
  }

  addBridge(fields: Fields, line: number): void {
    const nets: [string, string] = [required(fields, 'net1', line), required(fields, 'net2', line)];
    const types: BridgeType[] = fields.type ? [bridgeType(fields.type, line)] : ['wired-and', 'wired-or'];
    if (!fields.type) this.untyped++;
    const whole = probabilityOf(fields, line);
    for (const type of types)
      this.file.bridges.push({ nets, type, probability: whole && whole / types.length, line });
  }

  addCondition(fields: Fields, line: number): void {
    const site = required(fields, 'site', line);
    const word = required(fields, 'value', line).toLowerCase();
    const value = word === 'flip' ? word : /^(?:sa)?([01])(?:\.0)?$/.exec(word)?.[1];
    if (!value)
      throw inputError('bad-value', `${quote(word)} is no value for a site. Use 0, 1 or flip.`, line);
    const effect = value === 'flip' ? value : `sa${value}`;
    this.file.conditions.push({
      site,
      value: value === 'flip' ? value : value === '1' ? 1 : 0,
      when: fields.when ? parseExpression(fields.when, line) : { logic: constant(1), names: [] },
      name: fields.name ?? (fields.when ? `${effect} when ${fields.when}` : effect),
      probability: probabilityOf(fields, line),
      line,
    });
  }

  finish(): DefectFile {
    if (this.untyped > 0)
      this.warn(
        `${plural(this.untyped, 'bridge')} with no type: each is graded as wired-and and as wired-or.`,
      );
    return this.file;
  }
}

function required(fields: Fields, name: string, line: number): string {
  const value = fields[name];
  if (value === undefined)
    throw inputError('missing-field', `This defect has no ${quote(name)}. Give it.`, line);
  return value;
}

const wordsOf = (text: string): string[] => text.match(/[^\s,;]+/g) ?? [];

function pinsOf(text: string, line: number): string[] {
  const pins = wordsOf(text);
  if (new Set(pins).size === pins.length) return pins;
  throw inputError('duplicate-pin', `The inputs ${quote(text)} name a pin twice.`, line);
}

function checkedVector(vector: string, line: number): string {
  if (/^[01xX-]+$/.test(vector)) return vector.replace(/x/gi, '-');
  throw inputError(
    'bad-vector',
    `${quote(vector)} is no vector. Write 0, 1 or - for each input, as in 01-1.`,
    line,
  );
}

export const isNumber = (text: string): boolean => NUMBER.test(text);

function probabilityOf({ probability }: Fields, line: number): number | undefined {
  if (probability === undefined) return undefined;
  if (isNumber(probability) && Number(probability) <= MAX_PROBABILITY) return Number(probability);
  const detail = `${quote(probability)} is no probability. Give a number from 0, such as 0.25 or 3.1e-7.`;
  throw inputError('bad-probability', detail, line);
}

function bridgeType(word: string, line: number): BridgeType {
  const type = BRIDGE_TYPES.find((name) => name === word.toLowerCase().replace(/[_ ]/, '-'));
  if (type) return type;
  throw inputError(
    'bad-bridge',
    `${quote(word)} is no type of bridge. Use one of ${BRIDGE_TYPES.join(', ')}.`,
    line,
  );
}
