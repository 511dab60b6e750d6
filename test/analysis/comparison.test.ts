import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compareFaults } from '../../src/analysis/comparison.ts';

const fault = fc.record({
  site: fc.constantFrom('a/PI', 'g/I1', 'g/O', '__proto__'),
  type: fc.constantFrom('sa0', 'sa1'),
  status: fc.constantFrom('detected', 'implied', 'undetected', 'untestable'),
});
const nameOf = ({ site, type }) => `${site} ${type}`;
const list = fc.uniqueArray(fault, { selector: nameOf });

it('finds what a search by name finds', () => {
  const property = fc.property(list, list, (baseline, current) => {
    const statusIn = (faults, name) => faults.find((other) => nameOf(other) === name)?.status ?? null;
    const hit = (status) => status === 'detected' || status === 'implied';
    const expected = [...new Set([...baseline, ...current].map(nameOf))].flatMap((name) => {
      const [before, after] = [statusIn(baseline, name), statusIn(current, name)];
      if (!before || !after) return `${name} ${before ? 'removed' : 'added'} ${before} ${after}`;
      return hit(before) === hit(after) ? [] : `${name} ${hit(before) ? 'lost' : 'found'} ${before} ${after}`;
    });
    const { summary, changes } = compareFaults(baseline, current);
    expect(changes.map((row) => Object.values(row).map(String).join(' ')).sort()).toEqual(expected.sort());
    expect(summary.lost).toBe(expected.filter((line) => line.includes(' lost ')).length);
    expect(summary.after.detected).toBe(current.filter(({ status }) => hit(status)).length);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
