/** One thread's memory and kernel. Threads share nothing that they write, so each has all of the address space. */
import { instantiate } from '../kernel.ts';
import { Addresses, returnMemory, takeMemory } from '../memory.ts';
import * as layout from './layout.ts';
import { type Records, summaryWords } from './records.ts';

/** The exports of workers/kernel/sequential/index.ts. */
interface Kernel {
  bindCircuit(...addresses: number[]): void;
  bindRows(...addresses: number[]): void;
  bindSteps(...addresses: number[]): void;
  runStates(from: number, end: number): void;
  simulateWindow(): void;
  traceRows(row: number, firstCycle: number): number;
  regroup(from: number, end: number): number;
  enterStint(cycle: number): void;
  runGroup(group: number, from: number, end: number, firstCycle: number): void;
  liveRows(): number;
  evaluations: { value: number };
}

/** What workers/kernel/sequential/host.ts declares. */
type ReportFailure = (row: number, cycle: number, output: number) => void;

export const VECTOR_WORDS = layout.VECTOR_BYTES / 4;
export const VALUE_WORDS = layout.VALUE_BYTES / 4;

/** The addresses of everything, with room for `rows` rows. workers/kernel/sequential/context.ts says what each part is for. */
export function layOut({ nodeCount, words, sources, inputCount, outputCount }: Records, rows: number) {
  const { VALUE_BYTES, VECTOR_BYTES } = layout;
  const addresses = new Addresses();
  const take = (bytes: number): number => addresses.take(Math.ceil(bytes / 128) * 128);
  take(layout.NODES - addresses.end + words.byteLength);
  const groupCount = Math.ceil(rows / layout.LANES) + 1;
  const groupBytes = layout.GROUP_ENTRIES + (sources.length - inputCount) * layout.ENTRY_BYTES;
  const queueWords = 64 * summaryWords(nodeCount) + 1;
  return {
    groupCount,
    groupBytes,
    // These two start as zeros, and `touched` follows them.
    queue: take(8 * queueWords),
    summary: take(8 * (summaryWords(nodeCount) + 1)),
    touched: take(8 * nodeCount),
    sources: take(4 * sources.length),
    strobes: take(outputCount * VECTOR_BYTES),
    values: take(nodeCount * VALUE_BYTES),
    scratch: take((2 * nodeCount + 3) * VALUE_BYTES),
    rows: take(rows * layout.ROW_BYTES),
    hits: take(rows * VECTOR_BYTES),
    wakes: take(rows * VECTOR_BYTES),
    groups: take(2 * groupCount * groupBytes),
    bytes: addresses.end,
  };
}

export class Desk {
  readonly places: ReturnType<typeof layOut>;
  /** The whole memory. */
  readonly words: Uint32Array;
  readonly kernel: Kernel;
  private readonly memory: WebAssembly.Memory;

  /** `unknown` says whether an X can arise. Call `close` when done. */
  constructor(records: Records, rows: number, unknown: boolean, reportFailure: ReportFailure = () => {}) {
    this.places = layOut(records, rows);
    const { values, strobes, scratch, touched, queue, summary, bytes } = this.places;
    this.memory = takeMemory(bytes);
    this.words = new Uint32Array(this.memory.buffer);
    this.words.set(records.words, layout.NODES / 4);
    this.words.fill(0, queue / 4, touched / 4);
    const name = unknown ? 'sequential-three-valued' : 'sequential-two-valued';
    this.kernel = instantiate<Kernel>(name, this.memory, { reportFailure });
    const { nodeCount } = records;
    this.kernel.bindCircuit(
      nodeCount,
      values,
      strobes,
      scratch,
      touched,
      queue,
      summary,
      summaryWords(nodeCount),
    );
  }

  /** The index in `words` of a node's good value over the window: "is 1", then "is 0". */
  valueAt(node: number): number {
    return this.places.values / 4 + node * VALUE_WORDS;
  }

  close(): void {
    returnMemory(this.memory);
  }
}
