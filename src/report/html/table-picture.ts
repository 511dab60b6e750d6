/** The fault table, scaled down to a grid of densities. */
import { popcount } from '../../common/arrays.ts';
import type { TableData } from '../../engine/table/format.ts';
import { openTable } from '../../engine/table/reader.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import type { Picture } from './browser/data.ts';

const MAX_ROWS = 200;
const MAX_COLUMNS = 512;
/** About the most pieces of rows that are counted. A larger table is sampled. */
const WORK = 2 ** 24;

/** Row `r` stands for the faults whose rank by first detection, times `rows / faults`, rounds down to `r`. */
export function pictureOf(
  data: TableData,
  firstPattern: Int32Array,
  crew: Pick<Crew, 'checkpoint'>,
): { picture: Picture; sampled: number } {
  const table = openTable(data);
  try {
    const { patterns } = table;
    const faults = firstPattern.length;
    const rows = Math.min(faults, MAX_ROWS);
    // A power of two, so that a column is a part of one word or some whole words.
    const span = 2 ** Math.max(0, Math.ceil(Math.log2(patterns / MAX_COLUMNS)));
    const columns = Math.ceil(patterns / span);
    const piece = Math.min(span, 32);
    const sampled = Math.min(faults, Math.max(rows, Math.floor((WORK * piece) / patterns)));
    const rowOf = sampleRows(firstPattern, sampled, rows);
    const members = new Int32Array(rows);
    for (const row of rowOf) if (row >= 0) members[row]++;

    const ones = new Float64Array(rows * columns);
    for (const block of table.blocks()) {
      crew.checkpoint();
      for (let fault = 0; fault < faults; fault++) {
        const words = rowOf[fault] < 0 ? undefined : block.row(fault);
        for (let bit = 0; words && bit < block.count; bit += piece) {
          const bits = (words[bit >> 5] >>> bit) << (32 - piece);
          if (bits) ones[rowOf[fault] * columns + Math.floor((block.first + bit) / span)] += popcount(bits);
        }
      }
    }
    const densities = Uint8Array.from(ones, (sum, cell) => {
      const width = Math.min(span, patterns - (cell % columns) * span);
      return Math.ceil((255 * sum) / (width * members[Math.floor(cell / columns)]));
    });
    const cells = Buffer.from(densities).toString('base64');
    return { picture: { faults, patterns, rows, columns, span, cells }, sampled };
  } finally {
    table.close();
  }
}

/** For each fault its row, or -1 if it is not in the sample. */
function sampleRows(firstPattern: Int32Array, sampled: number, rows: number): Int16Array {
  // A key is the first pattern above the fault's index. Unsigned, the -1 of a missed fault comes last.
  const halves = new Int32Array(2 * firstPattern.length);
  firstPattern.forEach((first, fault) => {
    halves[2 * fault] = fault;
    halves[2 * fault + 1] = first;
  });
  const { length } = new BigUint64Array(halves.buffer).sort();
  const rowOf = new Int16Array(length).fill(-1);
  for (let k = 0; k < sampled; k++)
    rowOf[halves[2 * Math.floor((k * length) / sampled)]] = Math.floor((k * rows) / sampled);
  return rowOf;
}
