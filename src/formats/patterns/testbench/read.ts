/** Reads the patterns back from a testbench that `testbenchWriter` made. */
import { inputError } from '../../../common/errors.ts';
import type { FileChain } from '../../../patterns/pattern-file.ts';
import { forEachLine } from '../../text.ts';
import { readChainNote } from '../chain-note.ts';
import type { PatternFormat } from '../options.ts';
import { RowList } from '../row-list.ts';

export const testbench: PatternFormat = {
  name: 'verilog',
  recognises: ({ text }) => text.includes('module faultline_testbench'),
  read({ text }, options) {
    const list = new RowList(options);
    const chains: FileChain[] = [];
    forEachLine(text, (raw, line) => {
      const content = raw.trim();
      if (content.startsWith('//')) chains.push(...readChainNote(content.slice(1), line));
      if (!content.startsWith('check(')) return;
      const [call] = content.slice('check('.length).split(')', 1);
      const parts = (call.match(/\{[^{}]*\}|[^\s,{}]+/g) ?? []).map((part) =>
        part.replace(/\b\d+'b|[\s,{}]/g, ''),
      );
      if (parts.length < 2 || parts.length > 3)
        throw inputError('syntax', 'A check takes values and expected responses.', line);
      list.add(parts.slice(0, -1).join('>'), parts[parts.length - 1], line);
    });
    if (!text.includes('endmodule'))
      throw inputError('syntax', 'The testbench has no endmodule. Is the file complete?');
    return chains.length > 0 ? { ...list.finish(), chains } : list.finish();
  },
};
