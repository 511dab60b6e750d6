/** One full adder with a carry flip-flop, in every format. Columns: a, b, then the carry; points: sum, then the carry. */
import { Reference } from '../../reference/simulator.ts';

export const BENCH = `# a serial adder
INPUT(a)
INPUT(b)
OUTPUT(sum)
carry = DFF(next)
half = XOR(a, b)
sum = XOR(half, carry)
both = NAND(a, b)
ripple = NAND(half, carry)
next = NAND(both, ripple)
`;

export const ISC = `* a serial adder
 1 a      inpt 2 0 >sa0 >sa1
 2 a1     from a   >sa0 >sa1
 3 a2     from a   >sa1
 4 b      inpt 2 0 >sa0 >sa1
 5 b1     from b   >sa0 >sa1
 6 b2     from b   >sa1
 7 carry  dff  2 1 >sa0 >sa1
   16
 8 c1     from carry >sa0 >sa1
 9 c2     from carry >sa1
10 half   xor  2 2 >sa0 >sa1
   2 5
11 h1     from half >sa0 >sa1
12 h2     from half >sa1
13 sum    xor  0 2 >sa0 >sa1
   11 8
14 both   nand 1 2 >sa1
   3 6
15 ripple nand 1 2 >sa1
   12
   9
16 next   nand 1 2 >sa0 >sa1
   14 15
`;

export const BLIF = `# a serial adder
.model adder
.inputs a \\
  b
.outputs sum
.latch next carry 0
.subckt half_adder x=a y=b s=half cn=both
.subckt half_adder x=half y=carry s=sum cn=ripple
.gate NAND2_X1 A1=both A2=ripple ZN=next
.end

.model half_adder
.inputs x y
.outputs s cn
.names x y s
01 1
10 1
.names x y cn
11 0
.end
`;

export const AAG = `aag 10 2 1 1 7
2
4
6 21
18
8 4 2
10 5 3
12 11 9
14 12 6
16 13 7
18 17 15
20 15 9
i0 a
i1 b
l0 carry
o0 sum
c
a serial adder
`;

export const AIG = Buffer.concat([
  Buffer.from('aig 10 2 1 1 7\n21\n18\n'),
  Buffer.from([4, 2, 5, 2, 1, 2, 2, 6, 3, 6, 1, 2, 5, 6]),
  Buffer.from('i0 a\ni1 b\nl0 carry\no0 sum\nc\na serial adder\n'),
]);

/** An EDIF cell with one view; `ports` is like `in a, out y`. */
export const edifCell = (name, ports, contents = '') => {
  const directions = { in: 'INPUT', out: 'OUTPUT', inout: 'INOUT' };
  const declared = ports
    .split(', ')
    .map((port) =>
      port.replace(/^(\w+) (.*)/, (_, way, own) => `(port ${own} (direction ${directions[way]}))`),
    );
  return `(cell ${name} (cellType GENERIC) (view v (viewType NETLIST)
  (interface ${declared.join(' ')})${contents && `\n  (contents ${contents})`}))\n`;
};

export const edifOf = (cells, design = '') => `(edif sample (edifVersion 2 0 0) (edifLevel 0)
(library work (edifLevel 0) (technology (numberDefinition))\n${cells.join('')})${design})\n`;

export const EDIF = edifOf(
  [
    edifCell('XOR2_X1', 'in A, in B, out Z'),
    edifCell('NAND2_X1', 'in A1, in A2, out ZN'),
    edifCell('(rename flop "$_FF_")', 'in D, out Q'),
    edifCell(
      'half_adder',
      'in (array (rename xy "xy[1:0]") 2), out s, out cn',
      `(instance x (viewRef v (cellRef XOR2_X1))) (instance n (viewRef v (cellRef NAND2_X1)))
      (net n1 (joined (portRef (member xy 0)) (portRef A (instanceRef x)) (portRef A1 (instanceRef n))))
      (net n0 (joined (portRef (member xy 1)) (portRef B (instanceRef x)) (portRef A2 (instanceRef n))))
      (net s (joined (portRef s) (portRef Z (instanceRef x))))
      (net cn (joined (portRef cn) (portRef ZN (instanceRef n))))`,
    ),
    edifCell(
      'adder',
      'in a, in b, out sum',
      `(instance (rename h0 "h[0]") (viewRef v (cellRef half_adder (libraryRef work))) (property p (string "(")))
      (instance h1 (viewRef v (cellRef half_adder)))
      (instance carry (viewRef v (cellRef flop))) (instance &2 (viewRef v (cellRef NAND2_X1)))
      (net (array ab 2) (joined (portList (portRef a) (portRef b)) (portRef xy (instanceRef h0))))
      (net half (joined (portRef s (instanceRef h0)) (portRef (member xy 0) (instanceRef h1))))
      (net carry (joined (portRef Q (instanceRef carry)) (portRef (member xy 1) (instanceRef h1))))
      (net sum (joined (portRef sum) (portRef s (instanceRef h1))))
      (net both (joined (portRef cn (instanceRef h0)) (portRef A1 (instanceRef &2))))
      (net ripple (joined (portRef cn (instanceRef h1)) (portRef A2 (instanceRef &2))))
      (net next (joined (portRef ZN (instanceRef &2)) (portRef D (instanceRef carry))))`,
    ),
  ],
  '\n(design adder (cellRef adder (libraryRef work)))',
);

export const AGM = `STAT# 12 Nods, 5 Vars, 3 Grps, 2 Inps, 0 Cons, 1 Outs
MODE# STRUCTURAL
; a serial adder
VAR# 0: (i_____) "a"
VAR# 1: (i_____) "b"
VAR# 2: (______) "half"
GRP# 0: BEG = 0, LEN = 4 -----
 0 0: (_____) (2 1) V = 0 "a"
 1 1: (I____) (2 0) V = 1 "b"
 2 2: (I____) (0 3) V = 0 "a"
 3 3: (_____) (0 0) V = 1 "b"
VAR# 3: (_____d) "carry"
GRP# 1: BEG = 4, LEN = 4 -----
 4 0: (_____) (2 1) V = 0 "a"
 5 1: (_____) (2 0) V = 1 "b"
 6 2: (_____) (0 3) V = 2 "half"
 7 3: (_____) (0 0) V = 3 "carry"
VAR# 4: (_o____) "sum"
GRP# 2: BEG = 8, LEN = 4 -----
 8 0: (_____) (1 3) V = 2 "half"
 9 1: (I____) (0 2) V = 2 "half"
10 2: (_____) (0 0) V = 3 "carry"
11 3: (I____) (1 0) V = 3 "carry"
`;

export const SAMPLES = { bench: BENCH, isc: ISC, blif: BLIF, aiger: AAG, edif: EDIF, agm: AGM };

/** Every pattern of `width` columns, counting up. */
export const allRows = (width) =>
  Array.from({ length: 2 ** width }, (_, n) => n.toString(2).padStart(width, '0'));

/** The responses to every pattern, separated by blanks. */
export const truthTable = (netlist, width = netlist.inputs.length) =>
  new Reference(netlist).responses(allRows(width)).join(' ');

export const ADDER_TABLE = '00 10 10 01 10 01 01 11';

/** What a call throws, as `{code, line, message}`. */
export function refusal(call) {
  try {
    call();
  } catch ({ code, line, message }) {
    return { code, line, message };
  }
  throw new Error('Nothing was refused.');
}
