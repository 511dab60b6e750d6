/** Plain rows: `01X1`, or `01X1 10` with expected responses. `#` and `*` start comments; `END` may close the file. */
import { inputError } from '../../common/errors.ts';
import type { FileChain } from '../../patterns/pattern-file.ts';
import { forEachLine } from '../text.ts';
import { readChainNote } from './chain-note.ts';
import type { PatternFormat } from './options.ts';
import { RowList } from './row-list.ts';
import { firstRow, readUniformRows } from './uniform-rows.ts';

export const rows: PatternFormat = {
  name: 'rows',
  recognises(file) {
    if (firstRow(file.bytes)) return true;
    const opening = /^[ \t]*([^\s#*][^\n#*]*)/m.exec(file.text)?.[1];
    if (opening === undefined) return /\S/.test(file.text);
    return /^[01xXzZ>\s-]+$/.test(opening) || /^[01]{2}[^,;:|]*$/.test(opening);
  },
  read(file, options) {
    const uniform = readUniformRows(file.bytes, options);
    if (uniform) return uniform;

    const list = new RowList(options);
    const chains: FileChain[] = [];
    let ended = false;
    forEachLine(file.text, (raw, line) => {
      const comment = raw.search(/[#*]/);
      if (comment === 0) chains.push(...readChainNote(raw, line));
      const row = (comment < 0 ? raw : raw.slice(0, comment)).trim();
      if (!row) return;
      if (ended) throw inputError('syntax', 'A row follows END. Remove one or the other.', line);
      const fields = row.split(/\s+/);
      if (row.length === 3 && row.toUpperCase() === 'END') ended = true;
      else if (fields.length === 2) list.add(fields[0], fields[1], line);
      else list.add(fields.join(''), '', line);
    });
    return chains.length > 0 ? { ...list.finish(), chains } : list.finish();
  },
};
