/** Bridges with no heading: a line has two nets, then perhaps a type, then perhaps a probability. */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { DefectFile } from '../../faults/defects/defect-file.ts';
import type { Format } from '../format.ts';
import { firstStatement, forEachLine } from '../text.ts';
import { Collector, isNumber } from './collector.ts';

const wordsOf = (line: string): string[] => line.split(/(?:^|\s)#/, 1)[0].match(/[^\s,;"]+/g) ?? [];

function isPair([, second, third, ...others]: string[]): boolean {
  if (third === undefined) return second !== undefined;
  return others.length <= 1 && (isNumber(third) || /^(?:wired|dominant)/i.test(third));
}

export const pairs: Format<DefectFile> = {
  name: 'pairs',
  recognises({ text }) {
    const opening = firstStatement(text, '#');
    return !opening.startsWith('<') && isPair(wordsOf(opening));
  },
  read({ text }) {
    const collector = new Collector();
    forEachLine(text, (content, line) => {
      const words = wordsOf(content);
      if (words.length === 0) return;
      const [net1, net2, ...others] = words;
      const [type, probability, stray] = isNumber(others[0] ?? '') ? [undefined, ...others] : others;
      if (!net2 || stray)
        throw inputError(
          'syntax',
          `${quote(content)} is no bridge. Write one as "n1 n2 wired-and 0.25".`,
          line,
        );
      collector.addBridge({ net1, net2, type, probability }, line);
    });
    return collector.finish();
  },
};
