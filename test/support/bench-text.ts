import { randomStream } from '../../src/patterns/random.ts';

const GATES = ['AND', 'NAND', 'OR', 'NOR', 'XOR', 'NAND', 'NOT'];

/** A seeded reconvergent circuit in `.bench`, with about one input for six gates, as the ISCAS circuits have. */
export function benchText(seed: number, gates: number, flipFlops = 0): string {
  const random = randomStream(seed);
  const below = (count: number): number => Math.floor(random() * count);
  const inputs = Math.ceil(gates / 6.4);
  const sources = inputs + flipFlops;
  const unread = new Set<number>();
  const lines = Array.from({ length: inputs }, (_, net) => `INPUT(n${net})`);
  for (let net = inputs; net < sources; net++) lines.push(`n${net} = DFF(n${sources + below(gates)})`);
  for (let net = sources; net < sources + gates; net++) {
    const gate = GATES[below(GATES.length)];
    const operands = [net - 1 - below(Math.min(net, 24)), below(net)].slice(0, gate === 'NOT' ? 1 : 2);
    for (const operand of operands) unread.delete(operand);
    unread.add(net);
    lines.push(`n${net} = ${gate}(${operands.map((operand) => `n${operand}`).join(', ')})`);
  }
  return [...lines, ...Array.from(unread, (net) => `OUTPUT(n${net})`), ''].join('\n');
}
