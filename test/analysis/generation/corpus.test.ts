/** The smaller circuits of bench/generation.ts, against published counts and other tools' patterns. */
import { expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { ssbddFaults } from '../../../src/faults/ssbdd/faults.ts';
import { readLibrary } from '../../../src/formats/libraries/index.ts';
import { readPatterns } from '../../../src/formats/patterns/index.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { corpusFile, corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { generated } from './support.ts';

describeCorpus('generation', () => {
  it.each(
    Object.entries({
      c432: 4,
      c499: 8,
      c880: 0,
      c1355: 8,
      c1908: 9,
      c2670: 117,
      c3540: 137,
      c5315: 59,
      c6288: 34,
      c7552: 131,
    }),
  )('proves the redundant classes of %s, which are %i', async (name, redundant) => {
    const { result } = await generated(corpusNetlist(`iscas85/${name}.bench`), { passes: 0 });
    expect(result.collapsed).toMatchObject({ redundant, aborted: 0, efficiency: 100 });
  });

  it.each(Object.entries({ c432: 43, c499: 8, c1908: 9, c3540: 147 }))(
    'proves the redundant SSBDD faults of %s, which are %i',
    async (name, redundant) => {
      const netlist = corpusNetlist(`iscas85/${name}.bench`);
      const { result } = await generated(netlist, { passes: 0 }, ssbddFaults(netlist));
      expect(result.faults).toMatchObject({ redundant, aborted: 0 });
    },
  );

  it.each([
    ...['c432', 'c499', 'c880', 'c1355'].map((name) => [
      `iscas85/${name}.bench`,
      `atalanta-iscas85/${name}.test`,
      1,
    ]),
    ...['s27', 's208', 's510', 's953'].map((name) => [
      `patterns/fan-atpg/${name}.v`,
      `fan-atpg/FAN_${name}.pat`,
      1.25,
    ]),
  ])('for %s rivals %s', async (name, patterns, slack) => {
    const { library } = readLibrary(corpusFile('patterns/fan-atpg/mod_nangate45.mdt'));
    const netlist = corpusNetlist(name, { libraries: [library] });
    const stimulus = bindPatterns(netlist, readPatterns(corpusFile(`patterns/${patterns}`)).patterns);
    const theirs = grade(compileDesign(netlist), stimulus, pinFaults(netlist)).result;
    const { result } = await generated(netlist);
    expect(result.patterns).toBeLessThanOrEqual(slack * theirs.patterns);
    expect(result.faults.detected).toBeGreaterThanOrEqual(theirs.faults.detected);
  });
});
