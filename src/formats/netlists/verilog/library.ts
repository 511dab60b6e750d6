import { CellLookup } from '../../../netlist/cell-lookup.ts';
import type { Library } from '../../../netlist/library.ts';
import { Design } from './design.ts';
import { parseVerilog, type Source } from './parse.ts';

/** The macros that select the zero-delay models of the sky130 and gf180 libraries. */
const DEFINED = ['FUNCTIONAL', 'UNIT_DELAY'];

/** Every module and user-defined primitive of a source, as a cell. `others` supply what it does not define. */
export function libraryOf(source: Source, name: string, others?: CellLookup): Library {
  const design = new Design(source, others);
  const library: Library = { name, cells: [], unmodelled: [], warnings: [] };
  for (const module of source.modules.values()) {
    const cell = design.cell(module);
    if ('type' in cell) library.cells.push(cell);
    else library.unmodelled.push({ name: cell.name, reason: cell.reason ?? '', outputs: cell.outputs });
  }
  return { ...library, warnings: [...design.warnings] };
}

/** The cell models of a Verilog file. */
export function readVerilogLibrary(text: string, name: string): Library {
  const source = parseVerilog(text, DEFINED);
  const library = libraryOf(source, name);
  const needsOthers = library.unmodelled.some((cell) =>
    [...(source.modules.get(cell.name)?.uses ?? [])].some((used) => !source.modules.has(used)),
  );
  return needsOthers ? { ...library, source: text } : library;
}

/** The libraries, with those read again that build on primitives or cells of the others. */
export function linkLibraries(libraries: readonly Library[]): readonly Library[] {
  if (libraries.length < 2) return libraries;
  return libraries.map((library) =>
    library.source
      ? libraryOf(parseVerilog(library.source, DEFINED), library.name, new CellLookup(libraries))
      : library,
  );
}
