import { inputError } from '../common/errors.ts';
import { listSome, plural } from '../common/wording.ts';
import { familyCells } from './families/index.ts';
import { hasNoLogic, type Library, type LibraryCell, supplyLevel, type UnmodelledCell } from './library.ts';

/** Finds the cells of one netlist: in the libraries in order, then there in any case, then in the families. */
export class CellLookup {
  private readonly exact = new Map<string, LibraryCell>();
  private readonly folded = new Map<string, LibraryCell>();
  private readonly unmodelled = new Map<string, UnmodelledCell>();
  private readonly known = new Map<string, ReturnType<typeof familyCells>>();
  private readonly respelled = new Set<string>();
  private readonly byFamily = new Map<string, Set<string>>();
  private readonly missing = new Map<string, { reason?: string; line?: number }>();
  private readonly inEdif: boolean;

  constructor(libraries: readonly Library[] = [], { inEdif = false } = {}) {
    this.inEdif = inEdif;
    for (const library of libraries.toReversed()) {
      for (const cell of library.cells) {
        this.exact.set(cell.type.name, cell);
        this.folded.set(cell.type.name.toLowerCase(), cell);
      }
      for (const cell of library.unmodelled) this.unmodelled.set(cell.name.toLowerCase(), cell);
    }
  }

  /** The cell of this name. A family's cell must also have the `pins` that the instance connects by name. */
  find(name: string, pins: readonly string[] = []): LibraryCell | undefined {
    const lower = name.toLowerCase();
    const listed = this.exact.get(name) ?? this.folded.get(lower);
    if (listed && listed.type.name !== name) this.respelled.add(`${name} as ${listed.type.name}`);
    return listed ?? (this.unmodelled.has(lower) ? undefined : this.findInFamilies(name, pins));
  }

  /** The outputs of a cell that a library declares but cannot model. */
  declaredOutputs(name: string): string[] | undefined {
    return this.unmodelled.get(name.toLowerCase())?.outputs;
  }

  /** Notes a cell that the netlist uses and nothing defines, for `finish` to report. */
  addMissing(name: string, line?: number, reason?: string): void {
    if (this.missing.has(name)) return;
    this.missing.set(name, { line, reason: this.unmodelled.get(name.toLowerCase())?.reason ?? reason });
  }

  /** The warnings of all lookups. Unless `blackBox` is set, missing cells are one error that lists them. */
  finish({ blackBox = false }: { blackBox?: boolean } = {}): string[] {
    const warnings = [...this.byFamily].map(
      ([family, names]) =>
        `No library defines these cells, so they are read by name as ${family}: ${listSome([...names])}.`,
    );
    if (this.respelled.size > 0) {
      warnings.push(`Cell names match the library only in another case: ${listSome([...this.respelled])}.`);
    }
    if (this.missing.size === 0) return warnings;
    const names = [...this.missing].map(([name, { reason }]) => (reason ? `${name} (${reason})` : name));
    const list = listSome(names, 1000);
    if (blackBox) return [...warnings, `Black boxes, whose outputs are simulated as X: ${list}.`];
    const detail = `No model for ${plural(names.length, 'cell')}: ${list}. Add the Liberty or Verilog library that defines them, or set blackBox to simulate their outputs as X.`;
    throw inputError('unknown-cell', detail, [...this.missing.values()][0].line);
  }

  private findInFamilies(name: string, pins: readonly string[]): LibraryCell | undefined {
    let candidates = this.known.get(name);
    if (!candidates) {
      candidates = [...new Set([name, name.toUpperCase(), name.toLowerCase()])].flatMap((spelling) =>
        familyCells(spelling, this.inEdif),
      );
      this.known.set(name, candidates);
    }
    const found = candidates.find(
      ({ cell }) =>
        hasNoLogic(cell.type) ||
        pins.every((pin) => cell.ports.includes(pin) || supplyLevel(pin) !== undefined),
    );
    // A name that begins with `$_` can only be one of Yosys's own, so nothing is assumed.
    if (found && !hasNoLogic(found.cell.type) && !name.startsWith('$_')) {
      this.byFamily.set(found.family, (this.byFamily.get(found.family) ?? new Set<string>()).add(name));
    }
    return found?.cell;
  }
}
