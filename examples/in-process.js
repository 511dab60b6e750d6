// Grades in this process, with no server: how many random patterns does the example need?
import { fileURLToPath } from 'node:url';
import { grade } from 'faultline';

const netlist = fileURLToPath(new URL('alu4.bench', import.meta.url));
const { result, faults } = await grade({ netlist, patterns: { random: { count: 1000 } } });

const hardest = faults.reduce((a, b) => (b.firstPattern > a.firstPattern ? b : a));
console.log(`coverage: ${result.faults.coverage}`);
console.log(`the last to be found is ${hardest.site} ${hardest.type}, by pattern ${hardest.firstPattern}`);
