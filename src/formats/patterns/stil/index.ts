/** STIL, IEEE 1450. */
import { inputError, limitError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { Budget } from '../budget.ts';
import type { PatternFormat } from '../options.ts';
import { Tester } from '../tester.ts';
import { readChains } from './chains.ts';
import { Player } from './player.ts';
import { Signals } from './signals.ts';
import { having, parseStil, type Statement, stilError, unquote } from './syntax.ts';
import { readVariables } from './time.ts';
import { readTables } from './timing.ts';

const MAX_BURST_DEPTH = 16;
/** With those of the extensions for design environments and DC levels. */
const KEYWORDS = new Set(
  `STIL Header UserKeywords UserFunctions Signals SignalGroups ScanStructures Spec Selector Timing PatternBurst
  PatternExec Procedures MacroDefs Pattern Variables Environment Pragma DCLevels DCSets DCSequence`.split(
    /\s+/,
  ),
);

export const stil: PatternFormat = {
  name: 'stil',
  recognises: ({ text }) => /(?:^|\*\/)[ \t]*STIL[ \t]+\d/m.test(text),
  read({ text }, options) {
    const top = parseStil(text);
    const userKeywords = new Set(having(top, 'UserKeywords').flatMap(({ words }) => words.slice(1)));
    checkKeywords(top, userKeywords);
    const budget = new Budget(text.length);
    const { patterns, domains } = readExecution(top, budget);
    const contents = (keyword: string): Statement[] =>
      blocksInForce(top, keyword, domains).flatMap(({ body }) => body);
    const routines = (keyword: string) =>
      new Map(contents(keyword).map(({ words, body }) => [unquote(words[0]), body]));

    const signals = new Signals(contents('Signals'), contents('SignalGroups'), budget);
    const chains = readChains(contents('ScanStructures'), budget);
    const tester = new Tester(signals.inputs, signals.outputs, options);
    const player = new Player(
      {
        signals,
        tables: readTables(
          having(contents('Timing'), 'WaveformTable'),
          signals,
          readVariables(having(top, 'Spec')),
          budget,
        ),
        routines: { Call: routines('Procedures'), Macro: routines('MacroDefs') },
        chainLengths: new Map(
          chains.flatMap(({ input, output, length }) =>
            length
              ? [
                  [input, length],
                  [output, length],
                ]
              : [],
          ),
        ),
        userKeywords,
        budget,
      },
      tester,
    );
    for (const { body } of patterns) player.play(body);

    const file = tester.finish();
    if (!player.timed)
      file.warnings.push('Some waveform times cannot be worked out, so strobes are taken to precede pulses.');
    if (!file.scan) return file;
    // A file may also describe the chains of test modes that it does not use.
    const loaded = new Set(file.scan.loads.map(({ port }) => port));
    const used = chains.filter(({ input }) => loaded.has(input)).map(({ length: _, ...chain }) => chain);
    return { ...file, chains: used, shifting: player.shifting };
  },
};

function checkKeywords(top: Statement[], userKeywords: Set<string>): void {
  const odd = top.find(({ words }) => !KEYWORDS.has(words[0]) && !userKeywords.has(words[0]));
  if (!odd) return;
  const [keyword, name] = odd.words;
  if (keyword !== 'Include')
    throw stilError(
      `${quote(keyword)} is no STIL block. Correct it, or list it under UserKeywords.`,
      odd.line,
    );
  const detail = `The file includes ${quote(unquote(name))}. Put that file's text in place of the statement.`;
  throw inputError('unsupported', detail, odd.line);
}

/** The unnamed blocks of a kind, then the named ones that are asked for: all of them, if none is. */
function blocksInForce(top: Statement[], keyword: string, domains: Statement[]): Statement[] {
  const asked = new Set(having(domains, keyword).map(({ words }) => unquote(words[1])));
  const blocks = having(top, keyword);
  const named = blocks.filter(
    ({ words: [, name] }) => name && (asked.size === 0 || asked.has(unquote(name))),
  );
  const unnamed = blocks.filter(({ words }) => words.length === 1);
  // Groups are defined before use; of other definitions, the later wins.
  return asked.size === 0 && keyword !== 'SignalGroups' ? [...named, ...unnamed] : [...unnamed, ...named];
}

/** The patterns in the order of `PatternExec`, or else of the file, and the statements that choose named blocks. */
function readExecution(top: Statement[], budget: Budget): { patterns: Statement[]; domains: Statement[] } {
  const execs = having(top, 'PatternExec');
  const starts = execs.flatMap(({ body }) => having(body, 'PatternBurst'));
  if (starts.length === 0) return { patterns: having(top, 'Pattern'), domains: [] };

  const named = new Map(
    having(top, 'PatternBurst', 'Pattern').map((block) => [unquote(block.words[1]), block]),
  );
  const patterns: Statement[] = [];
  const choosers = new Set(execs);
  const visit = (name: string, line: number, depth: number): void => {
    const block = named.get(name);
    if (!block)
      throw stilError(`There is no Pattern or PatternBurst ${quote(name)}. Is the file complete?`, line);
    if (depth > MAX_BURST_DEPTH)
      throw limitError('too-deep', `Bursts are nested more than ${MAX_BURST_DEPTH} deep.`, line);
    budget.spend(256 + block.body.length, line);
    if (block.words[0] === 'Pattern') {
      patterns.push(block);
      return;
    }
    choosers.add(block);
    for (const entry of having(block.body, 'PatList', 'PatSet').flatMap(({ body }) => body)) {
      choosers.add(entry);
      visit(unquote(entry.words[0]), entry.line, depth + 1);
    }
  };
  for (const { words, line } of starts) visit(unquote(words[1]), line, 0);
  return { patterns, domains: [...choosers].flatMap(({ body }) => body) };
}
