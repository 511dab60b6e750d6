import type { BitMatrix } from './bit-matrix.ts';
import type { PatternSource } from './source.ts';

/**
 * Patterns bound to one netlist. Columns are the inputs, then the flip-flops (in sequential mode, the inputs
 * alone); observation points are the outputs, then the flip-flops. Both are in netlist order.
 */
export interface Stimulus {
  /** The values in the frame that is observed. With `launch`, the flip-flop columns are what the chains load. */
  source: PatternSource;
  /**
   * Launch on capture: the inputs (not the flip-flops) of a fault-free frame that comes first. The observed
   * frame then starts from that frame's next state. A pattern with no launch pulse has its clocks idle here.
   */
  launch?: PatternSource;
  /** A column for each observation point; X where the file expects nothing. */
  expected?: BitMatrix;
  /** A column for each observation point; 1 where the tester looks. Absent: it looks everywhere. */
  strobes?: BitMatrix;
  /** Observation points that no pattern looks at. */
  ignored?: number[];
  /** The scan chains that the patterns are shifted through, if they use any. */
  chains?: ScanChain[];
  /** Inputs that are steady while the chains shift. */
  shifting?: { input: number; value: 0 | 1 }[];
  warnings: string[];
}

export interface ScanChain {
  name: string;
  /** Indexes into the netlist's inputs and outputs. */
  input: number;
  output: number;
  /** Indexes into the netlist's flip-flops, from scan-in to scan-out. */
  flipFlops: number[];
  /** For each flip-flop and then the scan-out port, whether it sees the complement of the scan-in port. */
  inverted?: boolean[];
}
