/** Building the full-response dictionary of a job, on a crew of threads. */

import { closeSync, openSync } from 'node:fs';
import { shared } from '../../common/arrays.ts';
import { limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Span } from '../../engine/block.ts';
import { Crew, type Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { effectsOf } from '../../faults/fault-set.ts';
import { append, encodeHead, encodePiece, type FileEnd, ORIGINS_IN_PIECE, StoredRecords } from './file.ts';
import { type RecordSource, spansOf, type Trial } from './origins.ts';
import { regionOfSite } from './scan-records.ts';
import { type Simulation, simulatedRecords, trialOf } from './simulated.ts';

interface WriteOptions {
  range?: Span;
  /** The size cannot be known beforehand, so the writing fails on reaching this. */
  maxBytes?: number;
}

interface Work extends Required<WriteOptions> {
  trial: Trial;
  target: FileEnd;
  /** The next unit to claim: a stretch of patterns and one piece's origins. */
  claimed: Int32Array;
}

const writePieces = defineTask(
  import.meta.url,
  'writePieces',
  ({ trial, range, maxBytes, target, claimed }: Work, seat: Seat) => {
    const source = simulatedRecords(trial, seat.checkpoint);
    try {
      const batches = batchesOf(trial, source);
      // A sequence cannot be entered in the middle.
      const stretches = trial.course ? [range] : spansOf(range);
      const units = stretches.length * batches.length;
      for (let unit = Atomics.add(claimed, 0, 1); unit < units; unit = Atomics.add(claimed, 0, 1)) {
        const origins = batches[unit % batches.length];
        const firstOrigin = origins[0] - (origins[0] % ORIGINS_IN_PIECE);
        for (const block of source.blocks(stretches[Math.floor(unit / batches.length)], origins)) {
          seat.checkpoint();
          const records = new Array(ORIGINS_IN_PIECE);
          for (const origin of origins) records[origin - firstOrigin] = block.record(origin);
          append(target, encodePiece(block, firstOrigin, records));
          if (Atomics.load(target.end, 0) > maxBytes) throw tooLarge(maxBytes);
        }
        seat.progress(unit / units);
      }
    } finally {
      source.close();
    }
  },
);

function tooLarge(maxBytes: number): Error {
  const remedy = 'Use detail "table", which can be diagnosed by output too.';
  return limitError(
    'result-too-large',
    `The responses take more than ${plural(maxBytes, 'byte')}. ${remedy}`,
  );
}

/** The origins that some fault needs, piece by piece. */
function batchesOf({ model, faults }: Trial, { originOf, stems }: RecordSource): Int32Array[] {
  const needed = new Uint8Array(stems + originOf.length);
  originOf.forEach((origin, fault) => {
    needed[origin] = 1;
    if (origin < stems) return;
    for (const { site } of effectsOf(faults, fault) ?? []) needed[regionOfSite(model, site)] = 1;
  });
  const batches: number[][] = [];
  for (let origin = needed.indexOf(1); origin >= 0; origin = needed.indexOf(1, origin + 1)) {
    const piece = Math.floor(origin / ORIGINS_IN_PIECE);
    batches[piece] ??= [];
    batches[piece].push(origin);
  }
  return batches.filter(Boolean).map((origins) => Int32Array.from(origins));
}

/** Writes the responses to some patterns, by default all, to `path`, and returns that. */
export function writeResponses(
  simulation: Simulation,
  path: string,
  {
    range = { first: 0, count: simulation.stimulus.source.count },
    maxBytes = Number.POSITIVE_INFINITY,
  }: WriteOptions = {},
  crew = new Crew(),
): string {
  const trial = trialOf(simulation, () => crew.checkpoint());
  const target = { file: openSync(path, 'w'), end: shared(BigInt64Array, 1) };
  try {
    append(target, encodeHead(simulatedRecords(trial)));
    crew.together(writePieces, { trial, range, maxBytes, target, claimed: shared(Int32Array, 1) });
    return path;
  } finally {
    closeSync(target.file);
  }
}

/** One file at `path` from those of the same faults under different patterns. Returns the path. */
export function joinResponses(parts: string[], path: string): string {
  const file = openSync(path, 'w');
  try {
    for (const [index, part] of parts.entries()) {
      const records = new StoredRecords(part);
      try {
        records.copyTo(file, index === 0);
      } finally {
        records.close();
      }
    }
    return path;
  } finally {
    closeSync(file);
  }
}
