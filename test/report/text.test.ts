import fc from 'fast-check';
import { expect, it } from 'vitest';
import { junitReport, shortfall } from '../../src/report/junit.ts';
import { percent, summary } from '../../src/report/summary.ts';
import { siteMatcher } from '../../src/report/views/fault-filter.ts';

const share = (detected, total) => ({ detected, total, coverage: (100 * detected) / total });
const result = {
  patterns: 1000,
  faults: {
    list: 'pins',
    ...share(1500, 2000),
    testCoverage: 93.75,
    undetected: 100,
    untestable: 400,
    redundant: 0,
  },
  collapsed: share(600, 900),
  hierarchy: [
    { instance: 'core', ...share(9, 10) },
    { instance: 'core/alu', ...share(1, 2) },
    { instance: 'io', ...share(4, 4) },
  ],
  mismatches: {
    compared: 6000,
    total: 1,
    first: [{ pattern: 7, output: 'y/PO', expected: '0', actual: '1' }],
  },
  warnings: ['Undriven: \x1b[2J<n>.'],
  timing: { compileMs: 3.14, simulateMs: 1234, threads: 2, partition: 'model' },
};

it('summarises a result', () => {
  expect(summary(result, { design: 'cpu' })).toBe(`cpu: 1,000 patterns, 2,000 faults (pins)

  Fault coverage   75.00 %  1,500 of 2,000
  Collapsed        66.67 %  600 of 900
  Test coverage    93.75 %  without 400 that no test can detect
  Worst blocks     50.00 %  1 of 2 in core/alu
                   90.00 %  9 of 10 in core
  Faults          100 undetected, 400 untestable
  Responses       1 of 6,000 not as expected
                  pattern 7: y/PO is 1, not 0
  Time            3.1 ms to compile, 1.23 s to simulate (2 threads, by model)
  Warnings        Undriven: \\u{1b}[2J<n>.`);
});

it('never rounds up to full coverage', () => {
  expect([99.9999, 100, 0].map(percent)).toEqual(['99.99 %', '100.00 %', '0.00 %']);
});

it('passes at the least coverage itself, and else says how far it is', () => {
  expect(shortfall(result, 75)).toBeUndefined();
  expect(shortfall(result, 75.01)).toContain('1 more fault.');
  expect(shortfall(result, 100)).toContain('500 more faults.');
});

it('keeps names as text in JUnit', () => {
  const report = junitReport('a"<b>&', result, 70);
  expect(report).toContain('<testsuite name="a&#34;&#60;b&#62;&#38;" tests="1" failures="0"');
  expect(report).toContain('\\u{1b}[2J&#60;n&#62;');
  expect(report).not.toContain('<failure');
});

it('matches sites as a regular expression would', () => {
  const text = (...letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 6 });
  const property = fc.property(text('a', 'b', '/', '*'), text('a', 'b', '/'), (pattern, site) => {
    const expression = new RegExp(`^${pattern.replace(/\/$/, '').replaceAll('*', '.*')}(/|$)`);
    return siteMatcher(pattern)(site) === expression.test(site);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
