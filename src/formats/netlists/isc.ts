/**
 * The original ISCAS'85 format: `address name type fan-out fan-in >sa0 >sa1`, then the fan-in's addresses; a branch
 * is `address name from stem`. Nets go by their addresses, as in the `.bench` versions, so that the same patterns
 * and fault lists fit both.
 */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import { NetlistBuilder } from '../../netlist/builder.ts';
import { firstStatement, forEachLine } from '../text.ts';
import type { NetlistFormat } from './options.ts';
import { addPrimitive } from './primitives.ts';

export interface IscLine {
  address: string;
  name: string;
  type: string;
  /** 0 marks an output. */
  fanOut: number;
  fanIn: string[];
  /** For a branch, its stem's address. */
  stem?: string;
  /** The values of its fault markers. */
  stuck: (0 | 1)[];
  line: number;
}

export const isc: NetlistFormat = {
  name: 'isc',
  recognises: ({ text }) =>
    /^\d+\s+\S+\s+(?:inpt|n?and|x?n?or|not|buff|dff)\s+\d/i.test(firstStatement(text, '*')),
  read({ text }, options) {
    const lines = parseIsc(text);
    const stems = new Map(lines.map(({ address, stem }) => [address, stem ?? address]));
    const builder = new NetlistBuilder(options);
    for (const { address, type, fanOut, fanIn, stem, line } of lines) {
      if (stem) continue;
      const nets = fanIn.map((read) => builder.net(stems.get(read) as string));
      if (type.toLowerCase() === 'inpt' && nets.length === 0)
        builder.addInput(address, builder.net(address), line);
      else addPrimitive(builder, address, type, nets, line);
      if (fanOut === 0) builder.addOutput({ name: address, net: builder.net(address) }, line);
    }
    return builder.finish(options.name ?? 'circuit');
  },
};

/** The lines of a file, checked against each other. */
export function parseIsc(text: string): IscLine[] {
  const lines: IscLine[] = [];
  let awaited = 0;
  forEachLine(text, (raw, line) => {
    const row = raw.split('*', 1)[0].trim();
    if (!row) return;
    const words = row.split(/\s+/);
    if (awaited === 0) {
      lines.push(readLine(words, line));
      awaited = lines[lines.length - 1].stem ? 0 : Number(words[4]);
      return;
    }
    const gate = lines[lines.length - 1];
    if (words.length > awaited || words.some((word) => /\D/.test(word))) {
      throw inputError(
        'syntax',
        `Expected ${awaited} fan-in addresses of ${quote(gate.name)}, not ${quote(row)}.`,
        line,
      );
    }
    for (const word of words) gate.fanIn.push(word);
    awaited -= words.length;
  });
  if (awaited > 0) {
    throw inputError('truncated', 'The file ends within a fan-in list. Is it complete?', lines.at(-1)?.line);
  }
  link(lines);
  return lines;
}

function readLine(words: string[], line: number): IscLine {
  const [address, name, type = ''] = words;
  const isBranch = type.toLowerCase() === 'from';
  const numbers = isBranch ? [address] : [address, words[3], words[4]];
  const markers = words.slice(isBranch ? 4 : 5);
  if (
    words.length < 4 ||
    !numbers.every((word) => /^\d+$/.test(word)) ||
    !markers.every((word) => /^>sa[01]$/i.test(word))
  ) {
    const detail = `Cannot read ${quote(words.join(' '))}. A line is like "10 10gat nand 1 2 >sa1" or "8 8fan from 3gat".`;
    throw inputError('syntax', detail, line);
  }
  const stuck = markers.map((marker) => Number(marker[3]) as 0 | 1);
  const stem = isBranch ? words[3] : undefined;
  return { address, name, type, fanOut: isBranch ? 1 : Number(words[3]), fanIn: [], stem, stuck, line };
}

/** Turns each stem's name into its address, and checks the fan-outs: a file that is cut off has lost readers. */
function link(lines: IscLine[]): void {
  const readers = new Map<string, number>();
  for (const { address, line } of lines) {
    if (readers.has(address)) throw inputError('multiple-drivers', `Address ${address} is used twice.`, line);
    readers.set(address, 0);
  }
  const gates = lines.filter(({ stem }) => !stem);
  const addresses = new Map(gates.map(({ name, address }) => [name, address]));
  for (const entry of lines) {
    // Names may repeat, and branches follow their stem, so the latest of a name is the one meant.
    if (!entry.stem) addresses.set(entry.name, entry.address);
    else if (addresses.has(entry.stem)) entry.stem = addresses.get(entry.stem);
    else throw inputError('undefined-net', `No gate or input is named ${quote(entry.stem)}.`, entry.line);
    for (const read of entry.stem ? [entry.stem] : entry.fanIn) {
      if (!readers.has(read))
        throw inputError('undefined-net', `No line has the address ${read}.`, entry.line);
      readers.set(read, (readers.get(read) as number) + 1);
    }
  }
  const short = gates.find(({ address, fanOut }) => (readers.get(address) as number) < fanOut);
  const unread = short ?? lines.find(({ address, stem }) => stem && readers.get(address) === 0);
  if (unread) {
    const detail = `${quote(unread.name)} has a fan-out of ${unread.fanOut}, but ${readers.get(unread.address)} readers. Is the file complete?`;
    throw inputError('truncated', detail, unread.line);
  }
}
