import { closeSync, openSync, readSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { type Directory, indexBytes, type Piece, readDirectory, type TableData } from './format.ts';

/** A fault table. A row has a bit for each pattern: pattern `p` is bit `p % 32` of word `p >> 5`. */
export interface FaultTable {
  faults: number;
  patterns: number;
  /** A fault's whole row, as a new array. */
  row(fault: number): Uint32Array;
  /** The table in order of patterns. Patterns that detect nothing may be in no block. */
  blocks(): TableBlock[];
  close(): void;
}

export interface TableBlock {
  /** A multiple of 32. */
  first: number;
  count: number;
  /** A fault's row over this block, not to be changed; undefined if it is empty. */
  row(fault: number): Uint32Array | undefined;
}

/** A table in a file is read through this much cache, however large it is. */
const CACHE_BYTES = 128 << 20;
const PAGE_WORDS = 2048;

export function openTable(data: TableData): FaultTable {
  const directory = typeof data === 'string' ? readDirectory(data) : data;
  const file = typeof data === 'string' ? new PagedFile(data) : undefined;
  const byBlock = new Map<number, Piece[]>();
  for (const piece of directory.pieces.toSorted((a, b) => a.first - b.first || a.firstRow - b.firstRow)) {
    if (!byBlock.get(piece.first)?.push(piece)) byBlock.set(piece.first, [piece]);
  }
  const blocks = [...byBlock.values()].map((pieces) => blockOf(directory, pieces, file));
  return {
    faults: directory.faultRows.start.length - 1,
    patterns: directory.patterns,
    row(fault) {
      const row = new Uint32Array(wordsFor(directory.patterns));
      for (const block of blocks) row.set(block.row(fault) ?? [], block.first / 32);
      return row;
    },
    blocks: () => blocks,
    close: () => file?.close(),
  };
}

function blockOf({ faultRows: { start, items } }: Directory, pieces: Piece[], file?: PagedFile): TableBlock {
  const { first, count } = pieces[0];
  const read = ({ bytes, offset }: Piece, at: number, words: number): Uint32Array =>
    bytes
      ? new Uint32Array(bytes.buffer, bytes.byteOffset + at, words)
      : (file as PagedFile).read((offset + at) / 4, words);

  const storedRow = (row: number): Uint32Array | undefined => {
    let low = 0;
    for (let high = pieces.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (pieces[middle].firstRow <= row) low = middle;
      else high = middle - 1;
    }
    const piece = pieces[low];
    const entry = row - piece.firstRow;
    if (entry < 0 || entry >= piece.rowCount) return undefined;
    const slot = (read(piece, 4 * (entry >> 1), 1)[0] >>> (16 * (entry & 1))) & 0xffff;
    return slot
      ? read(piece, indexBytes(piece.rowCount) + 4 * (slot - 1) * piece.words, wordsFor(count))
      : undefined;
  };

  return {
    first,
    count,
    row(fault) {
      let union: Uint32Array | undefined;
      for (let at = start[fault]; at < start[fault + 1]; at++) {
        const row = storedRow(items[at]);
        union = union && row ? union.map((word, index) => word | row[index]) : (union ?? row);
      }
      return union;
    },
  };
}

/** A file of 32-bit words, read a page at a time. */
class PagedFile {
  private readonly file: number;
  private readonly pages = new LRUCache<number, Uint32Array>({ max: CACHE_BYTES / (4 * PAGE_WORDS) });

  constructor(path: string) {
    this.file = openSync(path, 'r');
  }

  read(first: number, words: number): Uint32Array {
    const number = Math.floor(first / PAGE_WORDS);
    const from = first - number * PAGE_WORDS;
    if (from + words > PAGE_WORDS) return this.load(first, words);
    let page = this.pages.get(number);
    if (!page) {
      page = this.load(number * PAGE_WORDS, PAGE_WORDS);
      this.pages.set(number, page);
    }
    return page.subarray(from, from + words);
  }

  close(): void {
    closeSync(this.file);
  }

  private load(first: number, words: number): Uint32Array {
    const loaded = new Uint32Array(words);
    readSync(this.file, loaded, 0, loaded.byteLength, 4 * first);
    return loaded;
  }
}
