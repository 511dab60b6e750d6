import { requestError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { BitMatrix } from '../../patterns/bit-matrix.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { listingOf, type PatternWriter } from './listing.ts';
import { stilWriter } from './stil/write.ts';
import { testbenchWriter } from './testbench/write.ts';
import { atalantaWriter, rowsWriter } from './write-rows.ts';
import { csvWriter, jsonWriter } from './write-tables.ts';

export const PATTERN_WRITERS: readonly PatternWriter[] = [
  rowsWriter,
  atalantaWriter,
  csvWriter,
  jsonWriter,
  stilWriter,
  testbenchWriter,
];

const CHUNK = 1 << 16;

/**
 * Patterns with their expected responses, as chunks of a text file. `responses` holds the good value of each
 * observation point. A refusal is thrown by this call, never while the chunks are read.
 */
export function writePatterns(
  format: string,
  netlist: Netlist,
  stimulus: Stimulus,
  responses: BitMatrix,
): Iterable<string> {
  const writer = PATTERN_WRITERS.find(({ name }) => name === format);
  if (!writer) {
    const names = PATTERN_WRITERS.map(({ name }) => name).join(', ');
    throw requestError(
      'unknown-format',
      `Patterns cannot be written as ${quote(format)}. Use one of ${names}.`,
    );
  }
  return chunks(writer.write(listingOf(netlist, stimulus, responses)));
}

function* chunks(lines: Iterable<string>): Iterable<string> {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk) yield chunk;
}
