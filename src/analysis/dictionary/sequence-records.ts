/** The records of a sequence. A fault acts through the state too, so no stem stands for it: each set of equivalent ones is simulated. */
import { IntList } from '../../common/arrays.ts';
import type { Span } from '../../engine/block.ts';
import { type Course, sequenceFailures } from '../../engine/sequential/failures.ts';
import { type RecordBlock, type RecordSource, spansOf } from './origins.ts';
import { BLOCK_PATTERNS, type Response, ResponseBuilder } from './response.ts';

/** The origins that are simulated together. */
const BATCH = 512;

export class SequenceRecords implements RecordSource {
  readonly originOf: Int32Array;
  readonly stems: number;
  private readonly course: Course;
  private readonly checkpoint: () => void;
  /** For each origin, one of its faults. */
  private readonly faultOf: Int32Array;
  private readonly builder: ResponseBuilder;

  constructor(course: Course, pointCount: number, checkpoint: () => void) {
    this.course = course;
    this.checkpoint = checkpoint;
    this.originOf = course.rows.faultRows.items;
    this.stems = course.rows.count;
    this.faultOf = new Int32Array(this.stems);
    for (const [fault, origin] of this.originOf.entries()) this.faultOf[origin] = fault;
    this.builder = new ResponseBuilder(pointCount);
  }

  /** A sequence cannot be entered in the middle, so an origin's records of all blocks are made when the first is asked for. */
  *blocks(range: Span, origins: Int32Array): Iterable<RecordBlock> {
    const known = new Map<number, (Response | undefined)[]>();
    const recordsOf = (origin: number): (Response | undefined)[] => {
      if (!known.has(origin)) {
        const from = origins.indexOf(origin);
        const batch = origins.subarray(from, from + BATCH).filter((other) => !known.has(other));
        for (const [at, records] of this.simulate(batch, range).entries()) known.set(batch[at], records);
      }
      return known.get(origin) ?? [];
    };
    for (const [block, span] of spansOf(range).entries())
      yield { ...span, record: (origin) => recordsOf(origin)[block] };
  }

  close(): void {}

  /** For each origin, its record in each block. */
  private simulate(origins: Int32Array, { first, count }: Span): (Response | undefined)[][] {
    const records = Array.from(origins, (): (Response | undefined)[] => []);
    const faults = origins.map((origin) => this.faultOf[origin]);
    const open = new Map(
      Array.from(faults, (fault, at) => [fault, { records: records[at], block: 0, failures: new IntList() }]),
    );
    const finishBlock = ({ records, block, failures }: OpenBlock): void => {
      for (let at = 0; at < failures.length; at += 2) {
        this.builder.addWord(failures.at(at + 1), failures.at(at) >> 5, 1 << failures.at(at));
      }
      records[block] = this.builder.take();
      failures.length = 0;
    };
    const note = (fault: number, pattern: number, point: number): void => {
      if (pattern < first || pattern >= first + count) return;
      const current = open.get(fault) as OpenBlock;
      const block = Math.floor((pattern - first) / BLOCK_PATTERNS);
      if (block !== current.block) finishBlock(current);
      current.block = block;
      current.failures.add((pattern - first) % BLOCK_PATTERNS);
      current.failures.add(point);
    };
    sequenceFailures(this.course, faults, note, this.checkpoint);
    open.forEach(finishBlock);
    return records;
  }
}

/** A fault's finished records, and its failures so far in the block that it has reached: a pattern and a point each. */
interface OpenBlock {
  records: (Response | undefined)[];
  block: number;
  failures: IntList;
}
