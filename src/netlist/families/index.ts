import { describedType } from '../cell-description.ts';
import type { LibraryCell } from '../library.ts';
import type { Family } from './family.ts';
import { itc99 } from './itc99.ts';
import { nangate45 } from './nangate45.ts';
import { saed } from './saed.ts';
import { sky130 } from './sky130.ts';
import { yosys } from './yosys.ts';

const FAMILIES: readonly Family[] = [nangate45, saed, sky130, yosys];

/** Every cell of a known family that has this name. */
export function familyCells(name: string, inEdif = false): { family: string; cell: LibraryCell }[] {
  return [...FAMILIES, itc99(inEdif ? 1 : 0)].flatMap((family) =>
    family.describe(name).map((description) => {
      const { inputs } = description;
      const outputs = description.outputs.map((output) => output.name);
      const ports = family.outputsFirst ? [...outputs, ...inputs] : [...inputs, ...outputs];
      return { family: family.name, cell: { type: describedType(name, description), ports } };
    }),
  );
}
