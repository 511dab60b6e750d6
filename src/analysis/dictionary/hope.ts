/** Dictionaries as HOPE writes them. It counts patterns from 1. */
import { writeFaultList } from '../../formats/fault-lists/index.ts';
import { type BitMatrix, patternText } from '../../patterns/bit-matrix.ts';
import { materialise } from '../../patterns/source.ts';
import { type Dictionary, rowsOver } from './dictionary.ts';
import { spansOf } from './origins.ts';
import { forEachWord, type Response } from './response.ts';

const holds = (row: Uint32Array | undefined, pattern: number): boolean =>
  (((row?.[pattern >>> 5] ?? 0) >>> pattern) & 1) === 1;

/** For each pattern, the faults that it detects: HOPE's `-N -D -l`. `good` has the fault-free responses. */
export function* hopePassFail(dictionary: Dictionary, good: BitMatrix): Iterable<string> {
  const names = namesOf(dictionary);
  for (const span of spansOf({ first: 0, count: good.count }, 32)) {
    const row = rowsOver(dictionary.table, span);
    const words = Uint32Array.from(names.keys(), (fault) => row(fault)?.[0] ?? 0);
    const failing = [...names.keys()].filter((fault) => words[fault]);
    for (let bit = 0; bit < span.count; bit++) {
      const detected = failing.filter((fault) => (words[fault] >>> bit) & 1);
      yield `${heading(dictionary, good, span.first + bit)} ${String(detected.length).padStart(4)} faults detected\n`;
      for (const fault of detected) yield `\t   ${names[fault]}\n`;
    }
  }
}

/** For each pattern, every fault's response, starred if it is detected: HOPE's `-N -F`. Only failures differ from `good`. */
export function* hopeResponses(dictionary: Dictionary, good: BitMatrix): Iterable<string> {
  const names = namesOf(dictionary);
  const { originOf } = dictionary;
  let next = 0;
  function* linesOf(pattern: number, faulty: (fault: number, passing: string) => string): Iterable<string> {
    const passing = textOf(good, pattern);
    yield `${heading(dictionary, good, pattern)}\n`;
    for (const [fault, name] of names.entries()) yield `  ${name}: ${faulty(fault, passing)}\n`;
  }
  // A stored dictionary has no block where nothing fails.
  function* passingUpTo(end: number): Iterable<string> {
    while (next < end) yield* linesOf(next++, (_, passing) => passing);
  }
  for (const { first, count, row, shared } of dictionary.blocks(Int32Array.from(names.keys()))) {
    yield* passingUpTo(first);
    const rows = names.map((_, fault) => row(fault));
    for (let pattern = 0; pattern < count; pattern++) {
      const byOrigin = new Map<number, string>();
      yield* linesOf(next++, (fault, passing) => {
        if (!holds(rows[fault], pattern)) return passing;
        const text =
          byOrigin.get(originOf[fault]) ??
          `* ${flipped(passing, shared(originOf[fault]) as Response, pattern)}`;
        byOrigin.set(originOf[fault], text);
        return text;
      });
    }
  }
  yield* passingUpTo(good.count);
}

function namesOf({ job: { design, faults } }: Dictionary): string[] {
  return Array.from(
    writeFaultList('hope', design.netlist, faults, new Uint8Array(faults.codes.length)),
    (line) => line.trim(),
  );
}

const textOf = (matrix: BitMatrix, pattern: number): string => patternText(matrix, pattern).toLowerCase();

function heading({ job }: Dictionary, good: BitMatrix, pattern: number): string {
  const inputs = textOf(materialise(job.stimulus.source, pattern - (pattern % 32), 32), pattern % 32);
  return `test ${String(pattern + 1).padStart(4)}: ${inputs} ${textOf(good, pattern)}`;
}

function flipped(passing: string, response: Response, pattern: number): string {
  const values = [...passing];
  forEachWord(response, (point, word, bits) => {
    if (word === pattern >>> 5 && (bits >>> pattern) & 1) values[point] = values[point] === '1' ? '0' : '1';
  });
  return values.join('');
}
