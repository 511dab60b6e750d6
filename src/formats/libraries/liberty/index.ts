/** Liberty: the logic of each cell. Timing and power are passed over. */
import { inputError } from '../../../common/errors.ts';
import type { Library } from '../../../netlist/library.ts';
import { Budget } from '../../budget.ts';
import type { LibraryFormat } from '../options.ts';
import { libertyCell } from './cell.ts';
import { firstWord, groupsOf, parseLiberty } from './syntax.ts';

export const liberty: LibraryFormat = {
  name: 'liberty',
  recognises: ({ text }) => /^(library|cell)$/i.test(firstWord(text) ?? ''),
  read({ text }, options) {
    const file = parseLiberty(text);
    const budget = new Budget(text.length);
    const groups = groupsOf(file, 'library');
    const name = groups[0]?.names[0] ?? options.name ?? 'cells';
    const library: Library = { name, cells: [], unmodelled: [], warnings: [] };
    // Some libraries come as a file for each cell, with no group around it.
    for (const group of [file, ...groups]) {
      const types = new Map(groupsOf(group, 'type').map((type) => [type.names[0], type]));
      for (const each of groupsOf(group, 'cell')) {
        const cell = libertyCell(each.names.join(' '), each, { types, budget });
        if ('type' in cell) library.cells.push(cell);
        else library.unmodelled.push(cell);
      }
    }
    if (library.cells.length + library.unmodelled.length === 0) {
      throw inputError('no-cells', 'The library has no cell group. Send the file that holds the cells.');
    }
    return library;
  },
};
