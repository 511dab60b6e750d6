/**
 * Responses are kept by *origin*, not by fault. Whenever a fault in a region is detected, it has flipped the region's
 * root and nothing else, so its response is the root's, restricted to its row of the fault table.
 *
 * Origins below `stems` are regions (in sequential mode, sets of equivalent faults), and their *record* is a response. Each
 * further one is a fault with effects in several regions. Its record has the same form, with a region in place of
 * a point: the patterns under which the fault acts there.
 */
import type { Span } from '../../engine/block.ts';
import type { Course } from '../../engine/sequential/failures.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Model } from '../../model/model.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

import { BLOCK_PATTERNS, type Response } from './response.ts';

/** All that decides how faults fail. It is cheap to send to another thread. */
export interface Trial {
  model: Model;
  stimulus: Stimulus;
  faults: FaultSet;
  /** In sequential mode. */
  course?: Course;
}

/** Where records come from: a simulation or a file. */
export interface RecordSource {
  /** For each fault, its origin. */
  originOf: Int32Array;
  stems: number;
  /**
   * The blocks that hold the patterns of `range`, in order. Each is valid until the next is taken. Only the records of
   * `origins`, and of the regions that they name, may be asked for.
   */
  blocks(range: Span, origins: Int32Array): Iterable<RecordBlock>;
  close(): void;
}

export interface RecordBlock extends Span {
  /** Undefined if it is empty. */
  record(origin: number): Response | undefined;
}

/** A range cut into blocks. */
export function spansOf({ first, count }: Span, patterns = BLOCK_PATTERNS): Span[] {
  return Array.from({ length: Math.ceil(count / patterns) }, (_, block) => ({
    first: first + block * patterns,
    count: Math.min(patterns, count - block * patterns),
  }));
}
