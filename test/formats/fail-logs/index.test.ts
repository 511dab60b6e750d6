import { describe, expect, it } from 'vitest';
import { readFailLog } from '../../../src/formats/fail-logs/index.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { fuzz } from '../../support/fuzz.ts';

const read = (text) => readFailLog(new InputFile(text));

const TESTER = `// wafer 7, die 12
format pattern
failures_begin
scan_test
0
3 y
3\t22 H L   # a net with a number for a name
5, chain1, 0
5 test_so 1 (exp=1, got=0)
7 "a b" 17 1 0
failures_end
failure_buffer_limit_reached none
last_pattern_applied 9
`;

const JSON_LOG = {
  failures: [{ pattern: 0 }, { pattern: 3, outputs: ['y'], cells: [{ chain: 'c', position: 2 }] }],
  lastPattern: 9,
  truncated: false,
  passes: [1],
};

describe("a tester's log", () => {
  it('gives patterns, outputs and chain positions, with or without values', () => {
    expect(read(TESTER)).toEqual({
      lastPattern: 9,
      truncated: false,
      failures: [
        { pattern: 0, line: 5 },
        { pattern: 3, outputs: ['y'], line: 6 },
        { pattern: 3, outputs: ['22'], line: 7 },
        { pattern: 5, cells: [{ chain: 'chain1', position: 0 }], line: 8 },
        { pattern: 5, cells: [{ chain: 'test_so', position: 1 }], line: 9 },
        { pattern: 7, cells: [{ chain: 'a b', position: 17 }], line: 10 },
      ],
    });
  });

  it('may have a CSV header and say that it was cut off', () => {
    expect(read('Pattern,Output\r\n1;y\r\nfailure_buffer_limit_reached all\r\n')).toEqual({
      failures: [{ pattern: 1, outputs: ['y'], line: 2 }],
      truncated: true,
    });
  });

  it.each([
    ['1 y\n-1 y', /A failure reads/, 2],
    ['#N/A,y', /A failure reads/, 1],
    ['1 y z', /A failure reads/, 1],
    ['1 y z w', /A failure reads/, 1],
    ['1 c 2 1 0 1', /A failure reads/, 1],
    ['1 y\npattern 2 y', /A failure reads/, 2],
    ['format cycle', /not by cycle/, 1],
    ['chain_test\n0 c 1', /broken chain/, 2],
    ['last_pattern_applied', /number must follow/, 1],
  ])('refuses %j', (text, message, line) => {
    expect(() => read(text)).toThrow(
      expect.objectContaining({ message: expect.stringMatching(message), line }),
    );
  });

  it('may have a chain test that passes', () => {
    expect(read('chain_test\nscan_test\n4').failures).toEqual([{ pattern: 4, line: 3 }]);
  });
});

describe('a JSON log', () => {
  it('is taken as it is', () => expect(read(JSON.stringify(JSON_LOG))).toEqual(JSON_LOG));

  it.each([
    ['{"failures": [', 'bad-json'],
    ['[]', 'bad-field'],
    ['{}', 'missing-field'],
    ['{"failures": [{"outputs": []}]}', 'missing-field'],
    ['{"failures": [{"pattern": 1.5}]}', 'bad-field'],
    ['{"failures": [{"pattern": 1, "outputs": "y"}]}', 'bad-field'],
    ['{"failures": [], "__proto__": 1}', 'unknown-field'],
    ['', 'empty-file'],
  ])('refuses %j', (text, code) => expect(() => read(text)).toThrow(expect.objectContaining({ code })));
});

it.each([TESTER, JSON.stringify(JSON_LOG)])('reads a damaged log, or refuses it clearly (%#)', (sample) => {
  expect(fuzz(sample, readFailLog).refused).toBeGreaterThan(0);
});
