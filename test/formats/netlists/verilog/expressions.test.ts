import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { randomStream } from '../../../../src/patterns/random.ts';
import { Reference } from '../../../reference/simulator.ts';
import { isInstalled } from '../../../support/cells.ts';
import { netlistOf, randomRows } from '../../../support/circuits.ts';

const LEAVES =
  `a b c s a[2] a[2:1] b[1:2] a[1+:2] a[3-:3] b[1+:2] b[2-:2] P P[2:1] N 1'b1 3'd5 4'shC 6'o52 (N-7) (2'd3+2'd2) (N>1)`.split(
    ' ',
  );
const UNARY = '~ ! & | ^ ~& ~| ~^'.split(' ');
const BINARY = '& | ^ ~^ ^~ && || == !='.split(' ');
const WIDTH = 7;

function randomExpression(random, depth) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const inner = () => randomExpression(random, depth - 1);
  if (depth === 0) return pick(LEAVES);
  return pick([
    () => pick(LEAVES),
    () => `${pick(UNARY)}(${inner()})`,
    () => `${inner()} ${pick(BINARY)} ${inner()}`,
    () => `(${inner()}) ${pick(BINARY)} (${inner()})`,
    () => `${inner()} ? ${inner()} : ${inner()}`,
    () => `{${pick(['a', 'c', 's'])}, !(${inner()}), {2{b[1:2]}}}`,
  ])();
}

function icarusOutput(text) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  try {
    writeFileSync(join(folder, 'bench.v'), text);
    execFileSync('iverilog', ['-gstrict-expr-width', '-o', 'bench', 'bench.v'], { cwd: folder });
    return execFileSync('vvp', ['bench'], { cwd: folder, encoding: 'utf8' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

it.skipIf(!isInstalled('iverilog'))('evaluates random expressions as Icarus Verilog does', () => {
  const random = randomStream(7);
  const expressions = Array.from({ length: 300 }, () => randomExpression(random, 3));
  const last = expressions.length * WIDTH - 1;
  const design = `module m (input [3:0] a, input [0:2] b, input c, input signed [2:0] s, output [0:${last}] y);
    parameter [3:0] P = 4'b0110; parameter N = 3;
    ${expressions.map((expression, k) => `assign y[${k * WIDTH}+:${WIDTH}] = ${expression};`).join('\n')}
    endmodule`;
  const rows = randomRows(1, 11, 40);
  const expected = icarusOutput(`${design}
    module bench; reg [10:0] i; wire [0:${last}] y; m dut (i[10:7], i[6:4], i[3], i[2:0], y);
    initial begin ${rows.map((row) => `i = 'b${row}; #1 $display("%b", y);`).join('\n')} end endmodule`).split(
    '\n',
  );

  const actual = new Reference(netlistOf(design)).responses(rows);
  const column = (lines, k) => rows.map((_, row) => lines[row].slice(k * WIDTH, (k + 1) * WIDTH)).join();
  expect(expressions.filter((_, k) => column(actual, k) !== column(expected, k))).toEqual([]);
});
