import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readPatterns } from '../../../src/formats/patterns/index.ts';
import { readUniformRows } from '../../../src/formats/patterns/uniform-rows.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { benchOf, randomRows } from '../../support/circuits.ts';
import { fuzz } from '../../support/fuzz.ts';
import { bound, gates, patternsOf, refusal, rowsOf, scanDesign } from '../../support/patterns.ts';
import { EXTENDED_VCD, FAULT_JSON, GATE_SAMPLES, SCAN_FAN, SCAN_STIL, SCAN_TESSENT } from './samples.ts';

const THREE = { values: ['110', '0X1', '100'], expected: ['11', '11', '01'] };

describe.each(Object.entries(GATE_SAMPLES))('%s', (format, sample) => {
  it('is recognised and read', () => {
    expect(readPatterns(new InputFile(sample)).format).toBe(format);
    expect(bound(gates(), sample)).toMatchObject(THREE);
  });

  it.each([
    ['CRLF', sample.replaceAll('\n', '\r\n')],
    ['CR', sample.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${sample}`],
    ['UTF-16', Buffer.from(sample, 'utf16le')],
    ['gzip', gzipSync(sample)],
    ['blank rows', `\n${sample.replace(/(?<!\\)\n/g, '\n\n')}`],
    ['tabs', sample.replaceAll(' ', '\t')],
    ['trailing blanks', sample.replaceAll('\n', ' \n')],
    ['no last line end', sample.trimEnd()],
  ])('reads the same with %s', (_, variant) => {
    expect(bound(gates(), variant)).toMatchObject(THREE);
  });

  it('keeps to maxPatterns', () => {
    expect(patternsOf(sample, { maxPatterns: 3 }).count).toBe(3);
    expect(refusal(() => patternsOf(sample, { maxPatterns: 2 }))).toMatchObject({ kind: 'limit' });
  });
});

describe('plain rows', () => {
  it.each([1, 31, 32, 33, 100])('reads %i rows alike from the bytes and from the text', (count) => {
    for (const width of [1, 3, 4, 5, 17]) {
      for (const unknown of [0, 0.01]) {
        const [values, expected] = [
          randomRows(count, width, count, unknown),
          randomRows(width, 6, count, unknown),
        ];
        const lines = values.map((row, index) => `${row} ${expected[index]}`);
        const fast = readUniformRows(Buffer.from(`# head\n${lines.join('\r\n* note\n')}`), {});
        const general = patternsOf(lines.join(' # note\n'));
        for (const file of [fast, general]) {
          expect([rowsOf(file.values.bits), rowsOf(file.expected.bits)]).toEqual([values, expected]);
        }
      }
    }
  });

  it('takes spaced bits, and the END of a .vec file', () => {
    expect(bound(gates(), '1 1 0\n0 x 1\nEND\n').values).toEqual(['110', '0X1']);
  });

  it.each([
    ['110\n101\n11\n000\n', 'wrong-width', 3],
    ['# head\n11\n101\n110\n', 'wrong-width', 2],
    ['110\n1011\n110\n', 'wrong-width', 2],
    ['110\n1\n1\n110\n', 'wrong-width', 1],
    ['110 11\n101\n', 'wrong-width', 2],
    ['\r\n* head\r\n1101\r\n1011\r\n', 'wrong-width', 3],
    ['110 1\n', 'wrong-width', 1],
    [`${'110\n'.repeat(40)}120\n`, 'bad-value', 41],
    ['110\nEND\n110\n', 'syntax', 3],
    ['1: 110\n2: 110\n3: 10\n4: 110\n', 'wrong-width', 3],
    ['1: 110\n110\n', 'syntax', 2],
    ['# nothing\n', 'no-patterns', undefined],
  ])('refuses %j', (text, code, line) => {
    expect(refusal(() => bound(gates(), text))).toMatchObject({ kind: 'input', code, line });
  });

  it('refuses a bad character among 32 rows that are transposed at once', () => {
    const rows = randomRows(1, 8, 64).with(20, '01p10101');
    expect(refusal(() => patternsOf(rows.join('\n')))).toMatchObject({ code: 'bad-value', line: 21 });
  });
});

describe('Atalanta', () => {
  it('reads the rows of a log, and nothing else in it', () => {
    const log = 'debug 1: 0\ntest  1: 110 11  4 faults detected\n  n /0\ntest  2: 100 01 1 faults detected\n';
    expect(bound(gates(), log)).toMatchObject({ values: ['110', '100'], expected: ['11', '01'] });
  });

  it("goes by position, with a warning, if the names are another netlist's", () => {
    const { values, warnings } = bound(gates(), GATE_SAMPLES.test.replace('c a', 'n1 n2'));
    expect(values[0]).toBe('011');
    expect(warnings).toEqual([expect.stringContaining('taken in order')]);
  });
});

describe('named tables', () => {
  it.each([
    GATE_SAMPLES.csv.replaceAll(',', ';'),
    GATE_SAMPLES.csv.replaceAll(',', '\t'),
    GATE_SAMPLES.csv.replace(/\w/g, '"$&"'),
    `sep=;\n# a note\n${GATE_SAMPLES.csv.replaceAll(',', '; ').replaceAll('\n', ';;\n;;;;;;\n')}`,
    GATE_SAMPLES.csv.toUpperCase(),
    GATE_SAMPLES.csv.replace(/\d/g, '$&.0'),
    '[{"a":1,"b":1,"c":0,"y":1,"z":1},{"z":1,"y":1,"a":0,"b":"x","c":1},{"a":1,"b":0,"c":0,"y":0,"z":1}]',
  ])('reads %j', (text) => {
    expect(bound(gates(), text)).toMatchObject(THREE);
  });

  it('goes by position without a heading', () => {
    expect(bound(gates(), '1,1,0\n0,X,1\n1,0,0\n').values).toEqual(THREE.values);
  });

  it('spreads a bus, and takes __proto__ for a name', () => {
    const netlist = benchOf('d[0] d[1] d[2] __proto__', 'y', 'y=AND(d[0],d[1],d[2],__proto__)');
    expect(bound(netlist, 'd[2:0],__proto__\n110,0\n').values).toEqual(['0110']);
    expect(bound(netlist, '[{"__proto__": 1, "d[0:2]": "110"}]').values).toEqual(['1101']);
  });

  it.each([
    ['a,b,c\n1,1,0\n1,1\n', 'wrong-width', 3],
    ['a,b,c\n1,1,0\n1,,0\n', 'bad-value', 3],
    ['a,b,c\n1,1,0\n1,2,0\n', 'bad-value', 3],
    ['a,b,c\n1,1,0\n#N/A,1,0\n', 'bad-value', 3],
    ['a,b,c,Remarks\n1,1,0,fine\n', 'bad-value', 2],
    ['a,b,d\n1,1,0\n', 'unknown-column', 1],
    ['a,b,a\n1,1,0\n', 'duplicate-column', 1],
    ['a[999999999:0],b\n1,1\n', 'too-many-columns', 1],
    ['{"columns": ["a"],\n"patterns": ["1" "0"]}', 'syntax', 2],
    ['[{"a": 1}, {"a": 1, "b": 0}]', 'wrong-width', undefined],
  ])('refuses %j', (text, code, line) => {
    expect(refusal(() => bound(gates(), text))).toMatchObject({ code, line });
  });

  it("reads Fault's vectors, whose first output is lowest", () => {
    const { values, expected } = patternsOf(FAULT_JSON);
    expect([values.names, rowsOf(values.bits)]).toEqual([
      ['a[2]', 'a[1]', 'a[0]', 'b'],
      ['1101', '0010'],
    ]);
    expect([expected.names, rowsOf(expected.bits)]).toEqual([
      ['z', 'y[1]', 'y[0]'],
      ['110', '001'],
    ]);
  });
});

describe('FAN_ATPG', () => {
  it('finds the chains and capture mode in the netlist', () => {
    const stimulus = bound(scanDesign(), SCAN_FAN);
    expect(stimulus).toMatchObject({
      values: ['11000111101X'],
      expected: ['1XX1101X'],
      strobes: ['10011110'],
    });
    expect(stimulus.chains.map(({ flipFlops }) => flipFlops)).toEqual([[0, 1, 2], [3]]);
  });

  it('reads launch on capture', () => {
    const text = SCAN_FAN.replace('BASIC_SCAN', 'LAUNCH_ON_CAPTURE').replace(
      '|  | 1101 |  | 1 |  |',
      '| 100 | 1101 | | 1 | 0 |',
    );
    expect(bound(scanDesign(), text)).toMatchObject({
      launch: ['1100011'],
      values: ['11000001101X'],
      expected: ['0XX1101X'],
    });
  });

  it.each([
    ['pattern_1\n', 'pattern_2\n', 'syntax', 5],
    [' 111 ', ' 11 ', 'wrong-width', 6],
    ['BASIC_SCAN', 'LAUNCH_ON_SHIFT', 'unsupported', 4],
  ])('refuses %j changed to %j', (from, to, code, line) => {
    expect(refusal(() => patternsOf(SCAN_FAN.replace(from, to)))).toMatchObject({ code, line });
  });
});

describe('damaged files', () => {
  const scanSamples = { SCAN_STIL, SCAN_TESSENT, SCAN_FAN, EXTENDED_VCD, FAULT_JSON };
  it.each([
    ...Object.entries(GATE_SAMPLES).map(([name, sample]) => [name, sample, gates()]),
    ...Object.entries(scanSamples).map(([name, sample]) => [name, sample, scanDesign()]),
  ])('%s is read or refused with a cause', (_, sample, netlist) => {
    const mode = sample.includes('$var') ? 'sequential' : 'scan';
    const { refused } = fuzz(sample, (file) => bindPatterns(netlist, readPatterns(file).patterns, { mode }), {
      runs: 150,
    });
    expect(refused).toBeGreaterThan(0);
  });
});
