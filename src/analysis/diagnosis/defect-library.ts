import { inputError } from '../../common/errors.ts';
import { flipsOf, hasTruthTable, tableFinder } from '../../faults/defects/cell-tables.ts';
import type { DefectFile } from '../../faults/defects/defect-file.ts';
import { TruthTables } from '../../faults/defects/truth-table.ts';
import type { CellType } from '../../netlist/cell-type.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { ModuleDefect, ModuleOptions } from './modules.ts';

/** The cell tables of a defect file, as module diagnosis reads them. Defects that need more than one vector are left out. */
export function defectLibrary({ types }: Netlist, { cells }: DefectFile): ModuleOptions['defectsOf'] {
  const tableOf = tableFinder(cells);
  const byType = new Map<CellType, ModuleDefect[][]>();
  for (const type of types.filter(hasTruthTable)) {
    const defects = tableOf(type)?.defects.filter(({ dynamic }) => !dynamic);
    if (!defects) continue;
    const tables = new TruthTables(type.inputs.length);
    const flips = defects.map((defect) => flipsOf(type, defect, tables));
    const vectors = Array.from({ length: 2 ** type.inputs.length }, (_, number) =>
      type.inputs.map((_, pin) => (number >> pin) & 1).join(''),
    );
    const defectsAt = (output: number): ModuleDefect[] =>
      defects.map(({ name }, at) => ({
        name,
        vectors: vectors.filter((_, number) => (flips[at][output] >> BigInt(number)) & 1n),
      }));
    byType.set(
      type,
      type.outputs.map((_, output) => defectsAt(output)),
    );
  }
  if (byType.size === 0)
    throw inputError('unknown-cell', "The defect file has a table for none of the netlist's cell types.");
  return (type, output) => byType.get(type)?.[output];
}
