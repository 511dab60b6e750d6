import { readPatterns } from '../../src/formats/patterns/index.ts';
import { InputFile } from '../../src/formats/text.ts';
import { bindPatterns } from '../../src/patterns/bind.ts';
import { patternText } from '../../src/patterns/bit-matrix.ts';
import { materialise } from '../../src/patterns/source.ts';
import { Reference, toRows, toSignals } from '../reference/simulator.ts';
import { benchOf, netlistOf } from './circuits.ts';

export const patternsOf = (text, options = {}) => readPatterns(new InputFile(text), options).patterns;

/** A matrix or a source as a text for each pattern. */
export function rowsOf(patterns) {
  const matrix = patterns?.kind ? materialise(patterns) : patterns;
  return matrix && Array.from({ length: matrix.count }, (_, pattern) => patternText(matrix, pattern));
}

/** A stimulus with its matrices as text. */
export function inText({ source, launch, expected, strobes, ...rest }) {
  return {
    values: rowsOf(source),
    launch: rowsOf(launch),
    expected: rowsOf(expected),
    strobes: rowsOf(strobes),
    ...rest,
  };
}

/** A pattern file bound to a netlist, as text. */
export const bound = (netlist, text, options = {}) =>
  inText(bindPatterns(netlist, patternsOf(text, options), options));

/** The error that `action` throws, as `{kind, code, line, message}`. */
export function refusal(action) {
  try {
    action();
  } catch ({ kind, code, line, message }) {
    return { kind, code, line, message };
  }
  throw new Error('Nothing was refused.');
}

/** The good responses by the reference simulator. A stimulus without flip-flop columns runs cycle by cycle from X. */
export function goodResponses(netlist, { source, launch }) {
  const reference = new Reference(netlist);
  const [rows, inputs] = [rowsOf(source), netlist.inputs.length];
  if (source.columns < inputs + reference.stored.length) {
    let state = toSignals(['X'.repeat(reference.stored.length)]);
    return rows.map((row) => {
      const { outputs, next } = reference.frame([...toSignals([row]), ...state]);
      state = next;
      return toRows(outputs, 1)[0];
    });
  }
  const columns = toSignals(rows);
  const loaded = columns.slice(inputs);
  const state = launch ? reference.frame([...toSignals(rowsOf(launch)), ...loaded]).next : loaded;
  return toRows(reference.frame([...columns.slice(0, inputs), ...state]).points, rows.length);
}

/** Inputs a, b, c; outputs y, z. */
export const gates = () => benchOf('a b c', 'y z', 'n=AND(a,b); y=OR(n,c); z=XOR(a,c)');

/** Input a; outputs q and y; flip-flops q and r. */
export const counter = () => benchOf('a', 'q y', 'q=DFF(d); r=DFF(q); d=XOR(a,r); y=AND(q,r)');

/**
 * Two chains: si1, r0, an inverter, r1 (left by QN), r2, an inverter, so1; and si2, sub/r3, so2.
 * The flip-flop `spare` is in neither.
 */
export const SCAN_DESIGN = `
module top(clk, rstn, se, si1, si2, a, y, so1, so2);
  input clk, rstn, se, si1, si2;
  input [1:0] a;
  output y, so1, so2;
  BUF_X1 ckbuf(.A(clk), .Z(ck));
  INV_X1 seinv(.A(se), .ZN(sen));
  INV_X1 seback(.A(sen), .ZN(shift));
  XOR2_X1 g0(.A(a[0]), .B(q2), .Z(d0));
  AND2_X1 g1(.A1(a[1]), .A2(q0), .ZN(d1));
  XOR2_X1 g2(.A(q1), .B(so2), .Z(d2));
  AND2_X1 g3(.A1(q1), .A2(a[0]), .ZN(y));
  SDFFR_X1 r0(.D(d0), .SI(si1), .SE(shift), .RN(rstn), .CK(ck), .Q(q0));
  INV_X1 link(.A(q0), .ZN(q0n));
  SDFFR_X1 \\r[1] (.D(d1), .SI(q0n), .SE(shift), .RN(rstn), .CK(ck), .Q(q1), .QN(q1n));
  SDFFR_X1 r2(.D(d2), .SI(q1n), .SE(shift), .RN(rstn), .CK(ck), .Q(q2));
  INV_X1 out(.A(q2), .ZN(so1));
  stage sub(ck, rstn, se, si2, q0, so2);
  DFF_X1 spare(.D(a[1]), .CK(clk), .Q(unused));
endmodule
module stage(input ck, rstn, se, si, d, output q);
  SDFFR_X1 r3(.D(d), .SI(si), .SE(se), .RN(rstn), .CK(ck), .Q(q));
endmodule
`;

/** Inputs clk, rstn, se, si1, si2, a[1], a[0]; outputs y, so1, so2; flip-flops r0, r[1], r2, sub/r3, spare. */
export const scanDesign = () => netlistOf(SCAN_DESIGN);
