import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { type Lists, shared } from '../../common/arrays.ts';
import { noteGarbage } from '../threads/reclaim.ts';
import {
  type Directory,
  encodeDirectory,
  indexBytes,
  type Piece,
  type PieceShape,
  readDirectory,
  type TableData,
} from './format.ts';

/** Where any thread may add pieces: an open file and its end, or nothing for a table in memory. */
export interface TableTarget {
  file?: number;
  end: BigInt64Array;
}

const SLAB_BYTES = 4 << 20;

function writeFully(file: number, view: NodeJS.ArrayBufferView, position: number): void {
  for (let done = 0; done < view.byteLength; )
    done += writeSync(file, view, done, view.byteLength - done, position + done);
}

/** One thread's part in writing a table. */
export class PieceWriter {
  readonly pieces: Piece[] = [];
  private readonly target: TableTarget;
  private slab: Uint8Array = new Uint8Array(0);
  private slabBytes = 0;

  constructor(target: TableTarget) {
    this.target = target;
  }

  write(shape: PieceShape, index: Uint16Array, slots: Uint32Array): void {
    const { file, end } = this.target;
    const slotsAt = indexBytes(shape.rowCount);
    const size = slotsAt + slots.byteLength;
    if (file !== undefined) {
      const offset = Number(Atomics.add(end, 0, BigInt(size)));
      writeFully(file, index, offset);
      writeFully(file, slots, offset + slotsAt);
      this.pieces.push({ ...shape, offset });
      return;
    }
    if (this.slab.length < size) {
      this.slabBytes = Math.max(size, Math.min(2 * this.slabBytes, SLAB_BYTES));
      this.slab = shared(Uint8Array, this.slabBytes);
      noteGarbage(this.slabBytes);
    }
    const bytes = this.slab.subarray(0, size);
    this.slab = this.slab.subarray(size);
    new Uint16Array(bytes.buffer, bytes.byteOffset, index.length).set(index);
    new Uint32Array(bytes.buffer, bytes.byteOffset + slotsAt, slots.length).set(slots);
    this.pieces.push({ ...shape, offset: 0, bytes });
  }
}

/** A table being written, to `path` or else to memory. */
export class TableWriter {
  readonly target: TableTarget;
  private readonly faultRows: Lists;
  private readonly path?: string;

  constructor(faultRows: Lists, path?: string) {
    this.faultRows = faultRows;
    this.path = path;
    this.target = {
      file: path === undefined ? undefined : openSync(path, 'w'),
      end: shared(BigInt64Array, 1),
    };
  }

  /** Completes the table from the pieces of every `PieceWriter`. */
  finish(patterns: number, pieces: Piece[]): TableData {
    const directory: Directory = { patterns, faultRows: this.faultRows, pieces };
    if (this.path === undefined) return directory;
    for (const part of encodeDirectory(directory)) this.append(part);
    return this.path;
  }

  /** Adds bytes to the file, and returns where. */
  append(bytes: NodeJS.ArrayBufferView): number {
    const position = Number(Atomics.add(this.target.end, 0, BigInt(bytes.byteLength)));
    writeFully(this.target.file as number, bytes, position);
    return position;
  }

  close(): void {
    if (this.target.file !== undefined) closeSync(this.target.file);
  }
}

/** One table from those of the same faults over different patterns: all in memory, or all in files and joined at `path`. */
export function joinTables(tables: TableData[], path?: string): TableData {
  const parts = tables.map((table) =>
    typeof table === 'string' ? readDirectory(table) : { ...table, pieceBytes: 0 },
  );
  const writer = new TableWriter(parts[0].faultRows, typeof tables[0] === 'string' ? path : undefined);
  try {
    const pieces = parts.flatMap(({ pieces, pieceBytes }, index) => {
      const moved = Number(writer.target.end[0]);
      if (pieceBytes > 0) copyInto(writer, tables[index] as string, pieceBytes);
      return pieces.map((piece) => ({ ...piece, offset: piece.offset + moved }));
    });
    return writer.finish(
      parts.reduce((most, { patterns }) => Math.max(most, patterns), 0),
      pieces,
    );
  } finally {
    writer.close();
  }
}

function copyInto(writer: TableWriter, path: string, bytes: number): void {
  const file = openSync(path, 'r');
  const buffer = new Uint8Array(Math.min(bytes, SLAB_BYTES));
  try {
    for (let done = 0; done < bytes; done += buffer.length) {
      writer.append(
        buffer.subarray(0, readSync(file, buffer, 0, Math.min(buffer.length, bytes - done), done)),
      );
    }
  } finally {
    closeSync(file);
  }
}
