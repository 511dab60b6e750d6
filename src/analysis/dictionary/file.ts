/**
 * The `responses` file of a job (see origins.ts and response.ts). It is stored, so its layout is fixed. It is all
 * little-endian 32-bit words:
 *
 *     `FILE_MARK`, the number of faults, `stems`, and then each fault's origin
 *     pieces to the end of the file, in any order
 *
 * A piece has the records of `ORIGINS_IN_PIECE` consecutive origins under one block of patterns:
 *
 *     the block's first pattern and its count, the first origin, and the words of all its records
 *     where each record ends, in words from the start of the first
 *     the records
 *
 * A piece whose records are all empty is left out.
 */
import { closeSync, fstatSync, openSync, readSync, writeFileSync, writeSync } from 'node:fs';
import type { Span } from '../../engine/block.ts';
import type { RecordBlock, RecordSource } from './origins.ts';
import type { Response } from './response.ts';

export const ORIGINS_IN_PIECE = 256;

/** "FLR" and the layout's version, 1. */
const FILE_MARK = 0x464c5201;
const HEAD_WORDS = 3;
const PIECE_HEAD_WORDS = 4;
const COPY_WORDS = 1 << 20;

/** An open file and its end, to which any thread may add. */
export interface FileEnd {
  file: number;
  end: BigInt64Array;
}

export function append({ file, end }: FileEnd, words: Uint32Array): void {
  const position = Number(Atomics.add(end, 0, BigInt(words.byteLength)));
  for (let done = 0; done < words.byteLength; ) {
    done += writeSync(file, words, done, words.byteLength - done, position + done);
  }
}

export function encodeHead({ originOf, stems }: RecordSource): Uint32Array {
  const head = new Uint32Array(HEAD_WORDS + originOf.length);
  head.set([FILE_MARK, originOf.length, stems]);
  head.set(originOf, HEAD_WORDS);
  return head;
}

/** A piece, from the records of the origins from `firstOrigin` on; no words if all are empty. */
export function encodePiece(
  { first, count }: Span,
  firstOrigin: number,
  records: (Response | undefined)[],
): Uint32Array {
  const words = records.reduce((sum, record) => sum + (record?.length ?? 0), 0);
  if (words === 0) return new Uint32Array(0);
  const start = PIECE_HEAD_WORDS + ORIGINS_IN_PIECE;
  const piece = new Uint32Array(start + words);
  piece.set([first, count, firstOrigin, words]);
  for (let index = 0, end = 0; index < ORIGINS_IN_PIECE; index++) {
    const record = records[index] ?? [];
    piece.set(record, start + end);
    end += record.length;
    piece[PIECE_HEAD_WORDS + index] = end;
  }
  return piece;
}

/** For each piece of a block, by first origin, the position of its list of ends. */
type StoredBlock = Span & { pieces: Map<number, number> };

export class StoredRecords implements RecordSource {
  readonly originOf: Int32Array;
  readonly stems: number;
  private readonly file: number;
  private readonly words: number;
  private readonly stored: StoredBlock[];

  constructor(path: string) {
    this.file = openSync(path, 'r');
    try {
      this.words = fstatSync(this.file).size / 4;
      const [mark, faults, stems] = this.read(0, HEAD_WORDS);
      if (mark !== FILE_MARK) throw new Error('A dictionary is damaged, or was written by a newer release.');
      this.stems = stems;
      this.originOf = new Int32Array(this.read(HEAD_WORDS, faults).buffer);
      this.stored = this.findPieces();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  *blocks(range: Span): Iterable<RecordBlock> {
    for (const { first, count, pieces } of this.stored) {
      if (first >= range.first + range.count || first + count <= range.first) continue;
      yield { first, count, record: (origin) => this.recordIn(pieces, origin) };
    }
  }

  /** Writes the pieces to another file, after the head if `withHead`. */
  copyTo(file: number, withHead: boolean): void {
    for (let at = withHead ? 0 : HEAD_WORDS + this.originOf.length; at < this.words; at += COPY_WORDS) {
      writeFileSync(file, this.read(at, Math.min(COPY_WORDS, this.words - at)));
    }
  }

  close(): void {
    closeSync(this.file);
  }

  private findPieces(): StoredBlock[] {
    const blocks = new Map<number, StoredBlock>();
    for (let at = HEAD_WORDS + this.originOf.length; at < this.words; ) {
      const [first, count, firstOrigin, words] = this.read(at, PIECE_HEAD_WORDS);
      const block = blocks.get(first) ?? { first, count, pieces: new Map() };
      blocks.set(first, block);
      block.pieces.set(firstOrigin, at + PIECE_HEAD_WORDS);
      at += PIECE_HEAD_WORDS + ORIGINS_IN_PIECE + words;
    }
    return [...blocks.values()].sort((a, b) => a.first - b.first);
  }

  private recordIn(pieces: StoredBlock['pieces'], origin: number): Response | undefined {
    const index = origin % ORIGINS_IN_PIECE;
    const ends = pieces.get(origin - index);
    if (ends === undefined) return undefined;
    const [before, end] = this.read(ends + index - 1, 2);
    const start = index === 0 ? 0 : before;
    return end > start ? this.read(ends + ORIGINS_IN_PIECE + start, end - start) : undefined;
  }

  private read(at: number, count: number): Uint32Array {
    if (at + count > this.words) throw new Error('A dictionary is cut short.');
    const words = new Uint32Array(count);
    readSync(this.file, words, 0, words.byteLength, 4 * at);
    return words;
  }
}
