import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { countFaults, FAULT_LISTS } from '../../../src/faults/lists.ts';
import { readNetlist } from '../../../src/formats/netlists/index.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { netlistOf } from '../../support/circuits.ts';
import { fuzz } from '../../support/fuzz.ts';
import { ADDER_TABLE, AIG, refusal, SAMPLES, truthTable } from './samples.ts';

const SAVED = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Latin-1 comments': (text) => Buffer.from(text.replace('a serial', 'un s\u00e9rial'), 'latin1'),
  'blank rows': (text) => `\n \n${text.replace(/(?<!\\)\n/g, '\n\t\n')}`,
  tabs: (text) => text.replaceAll(' ', '\t'),
  'blanks around rows': (text) => text.replaceAll('\n', ' \n  '),
  'no last line end': (text) => text.trimEnd(),
  gzip: (text) => gzipSync(text),
};

describe.each(Object.entries(SAMPLES))('%s', (format, sample) => {
  it('is recognised, and gives the serial adder', () => {
    const read = readNetlist(new InputFile(sample));
    expect(read.format).toBe(format);
    expect(truthTable(read.netlist, 3)).toBe(ADDER_TABLE);
  });

  it.each(Object.entries(SAVED))('reads the same with %s', (_, save) => {
    expect(netlistOf(save(sample))).toEqual(netlistOf(sample));
  });

  it('reads keywords in any case', () => {
    for (const text of [sample.toUpperCase(), sample.toLowerCase()]) {
      expect(truthTable(netlistOf(text), 3)).toBe(ADDER_TABLE);
    }
  });

  it('keeps to maxGates', () => {
    expect(refusal(() => netlistOf(sample, { maxGates: 2 })).code).toBe('too-many-gates');
  });
});

it.each([...Object.entries(SAMPLES), ['aiger', AIG]])(
  'damaged %s is read or refused, never a crash',
  (format, sample) => {
    const { accepted, refused } = fuzz(sample, (file) => {
      const { netlist } = readNetlist(file, { format });
      expect(FAULT_LISTS.ssbdd(netlist).codes).toHaveLength(countFaults(netlist).ssbdd);
    });
    expect(Math.min(accepted, refused)).toBeGreaterThan(0);
  },
);

it.each([
  [' \n\n', 'empty-file', /empty/],
  ['<!DOCTYPE html><title>404</title>', 'unknown-format', /HTML page/],
  ['\nhello there', 'unknown-format', /"hello there".*bench/],
])('says what is wrong with %j', (text, code, message) => {
  expect(refusal(() => netlistOf(text))).toMatchObject({ code, message: expect.stringMatching(message) });
});

it('lists the formats when an unknown one is asked for', () => {
  expect(() => netlistOf(SAMPLES.bench, { format: 'vhdl' })).toThrow(/"vhdl" is not a netlist format.*blif/);
});
