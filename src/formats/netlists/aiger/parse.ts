/** The syntax of AIGER 1.9. A literal is twice a variable, plus 1 if inverted; variable 0 is the constant 0. */
import { inputError, limitError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import { Cursor } from './cursor.ts';

/** Rows are in file order. `line` is absent for what a binary file leaves implicit. */
export interface AndInverterGraph {
  inputs: { literal: number; line?: number }[];
  latches: { literal: number; next: number; initial: number; line?: number }[];
  /** The outputs, then the properties. `key` is the symbol table's: `o0`, `b0`, `c0`, `j0` or `f0`. */
  outputs: { key: string; literal: number; line?: number }[];
  /** Three literals a gate: its own, then its two inputs. */
  ands: Int32Array;
  andLines: (number | undefined)[];
  symbols: Map<string, string>;
}

const MAX_VARIABLE = 2 ** 30 - 1;
/** Binary inputs take no bytes, so a few bytes could ask for any number of them. */
const MAX_UNREAD_INPUTS = 2 ** 16;

export function parseAiger(bytes: Buffer, maxGates = Number.POSITIVE_INFINITY): AndInverterGraph {
  if (/^aig[ \d]+\r/.test(bytes.toString('latin1', 0, 120))) {
    const detail = 'This binary file was copied as text, which changes its bytes. Copy it again as binary.';
    throw inputError('bad-header', detail, 1);
  }
  const cursor = new Cursor(bytes);
  const { binary, counts } = readHeader(cursor, maxGates);
  const [maxVariable, inputCount, latchCount, outputCount, andCount, ...propertyCounts] = counts;
  const limit = 2 * maxVariable + 1;

  const inputs = Array.from({ length: inputCount }, (_, index) =>
    binary
      ? { literal: 2 * (index + 1) }
      : { literal: cursor.numbers('an input', limit)[0], line: cursor.line },
  );
  const latches = Array.from({ length: latchCount }, (_, index) => {
    const [literal, next, initial = 0] = binary
      ? [2 * (inputCount + index + 1), ...cursor.numbers('a latch', limit, 1, 2)]
      : cursor.numbers('a latch', limit, 2, 3);
    return { literal, next, initial, line: cursor.line };
  });
  const outputs = readOutputs(cursor, limit, [outputCount, ...propertyCounts]);

  const ands = new Int32Array(3 * andCount);
  const andLines: (number | undefined)[] = [];
  if (binary) readBinaryAnds(cursor, ands, inputCount + latchCount + 1);
  for (let gate = 0; !binary && gate < andCount; gate++) {
    ands.set(cursor.numbers('an AND gate', limit, 3), 3 * gate);
    andLines.push(cursor.line);
  }
  return { inputs, latches, outputs, ands, andLines, symbols: readSymbols(cursor, counts) };
}

function readHeader(cursor: Cursor, maxGates: number): { binary: boolean; counts: number[] } {
  const [form, ...words] = (cursor.text() ?? '').toLowerCase().split(/\s+/);
  const refuse = (detail: string): Error => inputError('bad-header', detail, cursor.line || undefined);
  if (
    !/^a[ai]g$/.test(form) ||
    words.length < 5 ||
    words.length > 9 ||
    words.some((word) => /\D/.test(word))
  ) {
    throw refuse('An AIGER file begins "aag M I L O A" or "aig M I L O A", then perhaps B C J F.');
  }
  const binary = form === 'aig';
  const counts = Array.from({ length: 9 }, (_, index) => Number(words[index] ?? 0));
  const [maxVariable, inputs, latches, , ands] = counts;
  const defined = inputs + latches + ands;
  if (maxVariable > MAX_VARIABLE || (binary ? maxVariable !== defined : maxVariable < defined)) {
    throw refuse(`The header's M is ${words[0]}, which does not fit I + L + A = ${defined}.`);
  }
  const rows = counts.slice(binary ? 2 : 1).reduce((sum, count) => sum + count);
  if (2 * rows - 1 > cursor.remaining) {
    const detail = `The header announces ${plural(rows, 'item')}, but only ${plural(cursor.remaining, 'byte')} follow. Is the file complete?`;
    throw inputError('truncated', detail, cursor.line);
  }
  if (inputs > cursor.remaining + MAX_UNREAD_INPUTS) {
    throw refuse(`The header announces ${plural(inputs, 'input')}, far more than the file can use.`);
  }
  if (latches + ands > maxGates) {
    throw limitError('too-many-gates', `The netlist has more than ${plural(maxGates, 'gate')}.`, cursor.line);
  }
  return { binary, counts };
}

function readOutputs(cursor: Cursor, limit: number, counts: number[]): AndInverterGraph['outputs'] {
  const outputs: AndInverterGraph['outputs'] = [];
  for (const [section, letter] of [...'obcjf'].entries()) {
    // A justice property is a set of literals; the sizes of all the sets come first.
    const sizes = Array.from({ length: counts[section] }, () =>
      letter === 'j' ? cursor.numbers('the size of a justice property', Number.POSITIVE_INFINITY)[0] : 1,
    );
    for (const [index, size] of sizes.entries()) {
      for (let member = 0; member < size; member++) {
        const [literal] = cursor.numbers(letter === 'o' ? 'an output' : 'a property', limit);
        outputs.push({ key: `${letter}${index}`, literal, line: cursor.line });
      }
    }
  }
  return outputs;
}

function readBinaryAnds(cursor: Cursor, ands: Int32Array, firstVariable: number): void {
  for (let at = 0, literal = 2 * firstVariable; at < ands.length; at += 3, literal += 2) {
    const first = literal - cursor.delta();
    const second = first - cursor.delta();
    if (first === literal || second < 0) {
      const detail = `The binary data of AND gate ${literal / 2} is damaged. Was the file copied as text?`;
      throw inputError('syntax', detail);
    }
    ands[at] = literal;
    ands[at + 1] = first;
    ands[at + 2] = second;
  }
}

function readSymbols(cursor: Cursor, counts: number[]): Map<string, string> {
  const symbols = new Map<string, string>();
  for (let text = cursor.text(); text !== undefined && !/^c(?!\d)/i.test(text); text = cursor.text()) {
    const [opening, letter, position] = /^([ilobcjf])(\d+)\s+/i.exec(text) ?? [];
    // The letters stand at the positions of their counts in the header.
    if (!opening || Number(position) >= counts[' ilo bcjf'.indexOf(letter.toLowerCase())]) {
      const detail = `${quote(text)} names no input, latch or output. Do the header's counts fit the file?`;
      throw inputError('syntax', detail, cursor.line);
    }
    symbols.set(`${letter.toLowerCase()}${Number(position)}`, text.slice(opening.length));
  }
  return symbols;
}
