/** STIL's `ScanStructures`. */
import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import type { FileChain } from '../../../patterns/pattern-file.ts';
import type { Budget } from '../budget.ts';
import { spreadRange } from './signals.ts';
import { having, type Statement, unquote } from './syntax.ts';

/** The chains that run from port to port. Those inside a compressor have no ports, and are left out. */
export function readChains(structures: Statement[], budget: Budget): (FileChain & { length?: number })[] {
  return having(structures, 'ScanChain').flatMap(({ words, body, line }) => {
    const value = (keyword: string): string => unquote(having(body, keyword)[0]?.words[1]);
    const [name, input, output] = [unquote(words[1]), value('ScanIn'), value('ScanOut')];
    if (!input || !output) return [];

    const cells: string[] = [];
    const inverted: boolean[] = [];
    let parity = false;
    for (const word of having(body, 'ScanCells').flatMap(cellWords)) {
      const marks = word.search(/[^!]|$/);
      parity = parity !== (marks % 2 === 1);
      for (const cell of marks < word.length ? spreadRange(word.slice(marks), budget, line) : []) {
        cells.push(cell);
        inverted.push(parity);
      }
    }
    inverted.push(value('ScanInversion') ? value('ScanInversion') === '1' : parity);

    const length = value('ScanLength') ? Number(value('ScanLength')) : cells.length || undefined;
    if (cells.length > 0 && cells.length !== length) {
      const detail = `Chain ${quote(name)} lists ${plural(cells.length, 'cell')}, but its ScanLength is ${value('ScanLength')}. Correct one.`;
      throw inputError('bad-chain', detail, line);
    }
    return [{ name, input, output, length, ...(cells.length > 0 && { cells, inverted }) }];
  });
}

/** The cells follow the keyword, or stand in a block, each before its own `;`. */
function cellWords({ words, body }: Statement): string[] {
  return [...words.slice(1), ...body.flatMap((cell) => cell.words.slice(0, cell.words[0] === '!' ? 2 : 1))];
}
