/** WebAssembly memories. One never shrinks and is slow to be freed, so a thread keeps a modest one for reuse. */
import { LINE_BYTES } from '../model/layout.ts';
import { noteGarbage } from './threads/reclaim.ts';

const PAGE_BYTES = 65536;
const SMALLEST_BYTES = 8 << 20;
const LARGEST_KEPT_BYTES = 256 << 20;
/** The compiler assumes that nothing lies below this address. */
const FIRST_ADDRESS = 1024;

/** All that 32-bit addresses reach, less a margin so that no sum of an address and a width overflows. */
export const MAX_MEMORY_BYTES = 2 ** 32 - 16 * PAGE_BYTES;

let spare: WebAssembly.Memory | undefined;

/** A shared memory of at least `bytes`, with arbitrary content. */
export function takeMemory(bytes: number): WebAssembly.Memory {
  const kept = spare;
  if (kept && kept.buffer.byteLength >= bytes) {
    spare = undefined;
    return kept;
  }
  // Pages cost nothing until they are touched, so room to spare is free.
  const roomy =
    bytes > LARGEST_KEPT_BYTES ? bytes : 2 ** Math.ceil(Math.log2(Math.max(bytes, SMALLEST_BYTES)));
  const pages = Math.ceil(roomy / PAGE_BYTES);
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

/** Gives back a memory that no thread uses any more. */
export function returnMemory(memory: WebAssembly.Memory): void {
  const bytes = memory.buffer.byteLength;
  const spareBytes = spare?.buffer.byteLength ?? 0;
  const keep = bytes <= LARGEST_KEPT_BYTES && bytes > spareBytes;
  noteGarbage(keep ? spareBytes : bytes);
  if (keep) spare = memory;
}

/** Called by a helper that is done with another thread's memory. One that its owner keeps is no garbage. */
export function leaveMemory({ buffer }: WebAssembly.Memory): void {
  if (buffer.byteLength > LARGEST_KEPT_BYTES) noteGarbage(buffer.byteLength);
}

/** Hands out addresses, each on a cache line of its own. */
export class Addresses {
  /** The bytes handed out so far. */
  end = FIRST_ADDRESS;

  take(bytes: number): number {
    const address = this.end;
    this.end += Math.ceil(bytes / LINE_BYTES) * LINE_BYTES;
    return address;
  }
}
