/** Hierarchy, parameters, buses, directives, cells, primitives and expressions in one design. */
export const DESIGN = `\`timescale 1ns / 1ps
\`define WIDTH 2
\`define BOTH(a, b) (a & b) // a macro with arguments
// One bit of an adder.
module slice (input a, b, cin, output s, cout);
  FA_X1 fa (.A(a), .B(b), .CI(cin), .S(s), .CO(cout));
endmodule

module register #(parameter W = 1) (input clk, input [W-1:0] d, output [W-1:0] q);
  DFF_X1 r[W-1:0] (.D(d), .CK(clk), .Q(q), .QN());
endmodule

(* top = 1, src = "sum.v *) 1" *)
module sum (clk, a, b, \\carry.out , y, bus, oe);
  input clk, oe;
  input [\`WIDTH-1:0] a, b;
  output [1:0] y;
  output \\carry.out ;
  inout bus;
  wire [2:0] c;
  wire [0:1] s;
  supply0 gnd;
  assign c[0] = gnd;
  slice low (a[0], b[0], c[0], s[1], c[1]), high (a[1], b[1], c[1], s[0], c[2]);
  register #(.W(\`WIDTH)) out (.clk(clk), .d({s[0], s[1]}), .q(y));
\`ifdef SLOW
  buf #(1:2:3, 4) (\\carry.out , c[2]);
\`else
  assign \\carry.out = oe ? \`BOTH(c[2], 1'b1) : ~^a[1:0];
\`endif
  bufif1 (strong0, strong1) #1 drive (bus, y[0], oe); /* shared with the tester */
endmodule
`;

/** Cell models of each style. */
export const MODELS = `primitive select (y, a, b, s);
  output y; input a, b, s;
  table
    0 ? 0 : 0;  1 ? 0 : 1;  ? 0 1 : 0;  ? 1 1 : 1;  0 0 x : 0;  1 1 x : 1;
  endtable
endprimitive

primitive store (output reg q, input d, ck, r, s, note);
  initial q = 1'b0;
  table
    0 (01) ? 0 ? : ? : 0;
    1 r    0 ? ? : ? : 1;
    ? f    0 0 ? : ? : -;
    * ?    0 0 ? : ? : -;
    ? ?    1 ? ? : ? : 0;
    ? ?    0 1 ? : ? : 1;
    ? ?    n 0 ? : ? : -;
    ? ?    0 n ? : ? : -;
    ? ?    ? ? * : ? : x;
  endtable
endprimitive

primitive hold (q, d, g);
  output q; reg q; input d, g;
  table 0 0 : ? : 0; 1 0 : ? : 1; ? 1 : ? : -; endtable
endprimitive

\`celldefine
module SCANFF (Q, QN, D, SI, SE, CK, RN, VDD, VSS);
  output Q, QN; input D, SI, SE, CK, RN; inout VDD, VSS;
  reg note;
  select (next, late_D, SI, SE);
  not (reset, RN);
  store (bit, next, late_CK, reset, 1'b0, note);
  and (Q, bit, VDD);
  not (QN, bit);
  specify
    (posedge CK => (Q +: D)) = (0.1, 0.2);
    $setuphold (posedge CK &&& (RN == 1'b1), negedge D, 0, 0, note, , , late_CK, late_D);
  endspecify
endmodule

module GATE (output GCK, input CK, E);
  hold (open, E, CK);
  assign GCK = CK & open;
endmodule

module PLAIN (input C, D, E, SN, output reg Q);
  always @(negedge C or negedge SN)
    if (!SN) Q <= 1;
    else if (E) begin Q <= #1 D; end
endmodule

module AOI22 (Y, A, B, C, D);
  output Y; input A, B, C, D;
  and (p, A, B), (q, C, D);
  nor (Y, p, q);
endmodule
\`endcelldefine
`;
