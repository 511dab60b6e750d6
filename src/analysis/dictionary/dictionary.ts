/** How each fault of a job fails: by pattern from its table, and by output from its stored responses or a new simulation. */
import { LRUCache } from 'lru-cache';
import type { Span } from '../../engine/block.ts';
import type { TableData } from '../../engine/table/format.ts';
import { type FaultTable, openTable } from '../../engine/table/reader.ts';
import { Crew } from '../../engine/threads/crew.ts';

import { wordsFor } from '../../patterns/bit-matrix.ts';
import { StoredRecords } from './file.ts';
import type { RecordBlock, RecordSource } from './origins.ts';
import { BLOCK_WORDS, forEachWord, type Response, ResponseBuilder, restrict } from './response.ts';
import { type Simulation, simulatedRecords, trialOf } from './simulated.ts';

/** A simulation that kept its table. */
export interface TabledJob extends Simulation {
  outcome: { table?: TableData };
  /** The path of its stored responses, if it has any. */
  responses?: string;
}

/** The dictionary under one block of patterns. No array that it gives is to be changed. */
export interface DictionaryBlock extends Span {
  /** The patterns that detect a fault; undefined if none does. */
  row(fault: number): Uint32Array | undefined;
  /** A response of which those of the origin's faults are the parts under their rows. */
  shared(origin: number): Response | undefined;
  /** Where and when a fault shows; undefined if it does not. */
  response(fault: number): Response | undefined;
}

const CACHE_BYTES = 256 << 20;
const NOTHING = new Uint32Array(0);

export class Dictionary {
  readonly table: FaultTable;
  /** Also the job's points of cancellation. */
  readonly crew: Crew;
  readonly job: TabledJob;
  private opened?: RecordSource;
  private builder?: ResponseBuilder;
  private readonly cache = new LRUCache<string, Response>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (response) => response.byteLength + 200,
  });

  constructor(job: TabledJob, crew = new Crew()) {
    this.job = job;
    this.crew = crew;
    this.table = openTable(job.outcome.table as TableData);
  }

  /** For each fault, its origin. Faults with one origin and one row have one response. */
  get originOf(): Int32Array {
    return this.source.originOf;
  }

  /** The blocks that hold the patterns of `range`, in order, for the listed faults alone. Each is valid until the next is taken. */
  *blocks(
    faults: Int32Array,
    range: Span = { first: 0, count: this.table.patterns },
  ): Iterable<DictionaryBlock> {
    const { originOf } = this;
    const origins = Int32Array.from(new Set(faults.map((fault) => originOf[fault]))).sort();
    for (const block of this.source.blocks(range, origins)) {
      this.crew.checkpoint();
      const row = rowsOver(this.table, block);
      const shared = (origin: number): Response | undefined => this.shared(block, origin);
      const response = (fault: number): Response | undefined => {
        const patterns = row(fault);
        return patterns && restrict(shared(originOf[fault]) ?? NOTHING, patterns);
      };
      yield { first: block.first, count: block.count, row, shared, response };
    }
  }

  close(): void {
    this.table.close();
    this.opened?.close();
  }

  private get source(): RecordSource {
    const { responses } = this.job;
    const checkpoint = (): void => this.crew.checkpoint();
    this.opened ??= responses
      ? new StoredRecords(responses)
      : simulatedRecords(trialOf(this.job, checkpoint), checkpoint);
    return this.opened;
  }

  private shared(block: RecordBlock, origin: number): Response | undefined {
    const { stems } = this.source;
    // A range may end within a block, so the count is part of the key.
    const key = `${block.first} ${block.count} ${origin}`;
    let response = this.cache.get(key);
    if (!response) {
      this.crew.checkpoint();
      const record = block.record(origin);
      response = (record && origin >= stems ? this.gather(block, record) : record) ?? NOTHING;
      this.cache.set(key, response);
    }
    return response.length > 0 ? response : undefined;
  }

  /** The response of a fault that acts in several regions. */
  private gather(block: RecordBlock, record: Response): Response | undefined {
    const acts = new Map<number, Uint32Array>();
    forEachWord(record, (region, word, bits) => {
      const patterns = acts.get(region) ?? new Uint32Array(BLOCK_WORDS);
      patterns[word] = bits;
      acts.set(region, patterns);
    });
    this.builder ??= new ResponseBuilder(this.job.design.model.sinks.length);
    const { builder } = this;
    for (const [region, patterns] of acts) {
      forEachWord(this.shared(block, region) ?? NOTHING, (point, word, bits) =>
        builder.addWord(point, word, bits & patterns[word]),
      );
    }
    return builder.take();
  }
}

/** Runs `use` with a job's dictionary, and closes that. */
export function withDictionary<Result>(
  job: TabledJob,
  crew: Crew | undefined,
  use: (dictionary: Dictionary) => Result,
): Result {
  const dictionary = new Dictionary(job, crew);
  try {
    return use(dictionary);
  } finally {
    dictionary.close();
  }
}

/** The rows of a table over a span, which need not be one of its blocks. */
export function rowsOver(table: FaultTable, { first, count }: Span): DictionaryBlock['row'] {
  const end = first + count;
  const parts = table.blocks().filter((block) => block.first < end && block.first + block.count > first);
  if (parts.length === 1 && parts[0].first === first && parts[0].count === count) return parts[0].row;
  const words = wordsFor(count);
  return (fault) => {
    let joined: Uint32Array | undefined;
    for (const part of parts) {
      const shift = (first - part.first) / 32;
      const row = part.row(fault)?.subarray(Math.max(0, shift), shift + words);
      if (!row?.some(Boolean)) continue;
      if (row.length === words) return row;
      joined ??= new Uint32Array(words);
      joined.set(row, Math.max(0, -shift));
    }
    return joined;
  };
}
