/** The check of a least coverage, in words and as a JUnit report. */
import type { GradeResult } from '../analysis/grading/summary.ts';
import { plural } from '../common/wording.ts';
import { printable } from './printable.ts';
import { percent, summary } from './summary.ts';

/** Why the result misses `minCoverage`; nothing if it does not. */
export function shortfall({ faults }: GradeResult, minCoverage = 0): string | undefined {
  const { total, detected, coverage } = faults;
  if (coverage >= minCoverage) return undefined;
  let needed = Math.max(detected, Math.floor((minCoverage * total) / 100));
  while ((100 * needed) / total < minCoverage) needed++;
  return `The coverage, ${percent(coverage)}, is below the minimum of ${minCoverage} %. It takes ${plural(needed - detected, 'more fault')}.`;
}

function xml(text: string): string {
  return printable(text).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** One test case, which fails exactly when the command's exit status is 1. */
export function junitReport(design: string, result: GradeResult, minCoverage = 0): string {
  const failure = shortfall(result, minCoverage);
  const time = `time="${((result.timing.compileMs + result.timing.simulateMs) / 1000).toFixed(3)}"`;
  const totals = `tests="1" failures="${failure ? 1 : 0}" errors="0" ${time}`;
  const { list, total, detected, coverage } = result.faults;
  const properties = Object.entries({
    patterns: result.patterns,
    list,
    total,
    detected,
    coverage,
    minCoverage,
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="faultline" ${totals}>`,
    `  <testsuite name="${xml(design)}" ${totals}>`,
    '    <properties>',
    ...properties.map(([name, value]) => `      <property name="${name}" value="${xml(String(value))}"/>`),
    '    </properties>',
    `    <testcase classname="${xml(design)}" name="fault coverage" ${time}>`,
    ...(failure ? [`      <failure type="coverage" message="${xml(failure)}"/>`] : []),
    `      <system-out>${xml(summary(result, { design }))}</system-out>`,
    '    </testcase>',
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
