/** EDIF 2 0 0 netlists. A cell without contents is looked up by name, as a library cell. */
import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { Elaborator, flatten } from '../hierarchy.ts';
import { LibraryCells } from '../library-cells.ts';
import type { NetlistFormat } from '../options.ts';
import { ContentsReader, type EdifFile } from './contents.ts';
import { parseForms, within } from './forms.ts';
import { type View, Views } from './views.ts';

export const edif: NetlistFormat = {
  name: 'edif',
  recognises: ({ text }) => /^\s*\(\s*edif\b/i.test(text),
  read({ text }, options) {
    const root = parseForms(text);
    const [version] = within(root, 'edifversion');
    if (version && version.items[0] !== '2') {
      const spelled = version.items.filter((item) => typeof item === 'string').join(' ');
      const detail = `EDIF version ${quote(spelled)} is not read. Write the netlist as EDIF 2 0 0.`;
      throw inputError('unsupported-version', detail, version.line);
    }
    const file: EdifFile = {
      views: new Views(root, text.length),
      elaborator: new Elaborator<View>((view, module) => new ContentsReader(file, view, module).read()),
      cells: new LibraryCells(options, { inEdif: true }),
    };
    const top = file.elaborator.moduleOf(file.views.top(root, options.top));
    return flatten(top, options, file.cells.finish());
  },
};
