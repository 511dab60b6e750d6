/**
 * What the sequential kernel keeps in memory. Both TypeScript and AssemblyScript compile this file, so it holds
 * constants only. Offsets and addresses are in bytes.
 *
 * A *vector* has `LANES` bits. In tracing they are the cycles of a *window*; in simulation, the faults of a *group*.
 * It is two SIMD registers: few faults share an event, so wider groups save too few events to pay.
 * A *value* is two vectors, "is 1" and "is 0", placed so that `address ^ VECTOR_BYTES` is its inverse.
 */
// @unsigned
export const VECTOR_BYTES = 32;
export const VALUE_BYTES = 2 * VECTOR_BYTES;
export const LANES = 8 * VECTOR_BYTES;

/** A group runs this many cycles, a *stint*, before the next group has its turn. */
export const STINT = 16;

/** The values 0, 1 and X in every lane, one vector apart. */
export const CONSTANTS = 1024;
/** The window's cycles that are simulated, and those whose next state is kept. */
export const USED = CONSTANTS + 4 * VECTOR_BYTES;
export const KEPT = USED + VECTOR_BYTES;
/** Room for the kernel's own vectors. */
export const WORKSPACE = KEPT + VECTOR_BYTES;
/** The node records start here. A *literal* is the address of one, plus 1 if inverted. */
export const NODES = 8192;

export const NODE_SHAPE = 0;
/** The first lane with a fault on this gate in the group in hand, plus 1. */
export const NODE_LANE = 2;
/** Added to the offset of its good value, this gives the address of its present one. */
export const NODE_SLOT = 4;
/** Four literals; the first is repeated where a gate has fewer. A source or a constant reads itself. */
export const NODE_INPUTS = 8;
/** Its readers in its own word of the event queue, as bits. */
export const NODE_NEAR = 24;
/** A sink has no readers. In their place: an output's number, or a next state's source. */
export const NODE_TARGET = 24;
/** Its readers in one other word, and the address of a list for the rest, or 0. */
export const NODE_FAR_BITS = 32;
export const NODE_FAR_WORD = 40;
export const NODE_FARTHER = 44;
/** For each cycle of the stint, the offset of its good value from `CONSTANTS`. */
export const NODE_GOOD = 48;
export const NODE_BYTES = 64;

/** An entry of a list of readers. Word 0 ends the list. */
export const FAR_WORD = 0;
export const FAR_BITS = 4;
export const FAR_BYTES = 12;

/** Shapes 1 to 4 are ANDs of that many inputs. */
export const SHAPE_XOR = 5;
export const SHAPE_OUTPUT = 6;
export const SHAPE_STATE = 7;
export const SHAPE_SOURCE = 8;
export const SHAPE_ZERO = 9;
export const SHAPE_UNKNOWN = 10;

/**
 * The good states come from a program on *signals*: a byte with "is 1" and "may be 1", so that an AND is one
 * instruction, and a byte for its inverse. They are 0, X, the sources, the gates, and last the next states. The
 * program is runs of gates: a shape (2, 4 or XOR; 0 ends it), a count, and the addresses of each gate's operands.
 */
export const SIGNAL_BYTES = 2;

/** A *row* stands for equivalent faults: a pin of a gate that keeps a value. Rows are in the order of their gates. */
export const ROW_GATE = 0;
/** The literal that the pin reads; for the output, the gate's own. */
export const ROW_LINE = 4;
/** The root of the gate's region. */
export const ROW_ROOT = 8;
/** Bytes: the pin or `OUTPUT_PIN`; the value that the literal is held at; a `FATE`; whether it made an output X. */
export const ROW_PIN = 12;
export const ROW_VALUE = 13;
export const ROW_FATE = 14;
export const ROW_POSSIBLE = 15;
/** Its detections, the first of them, and the first cycle in which it disturbed the state; -1 for none. */
export const ROW_COUNT = 16;
export const ROW_FIRST = 20;
export const ROW_DISTURBED = 24;
/** Its lane, counted through all groups; -1 for none. */
export const ROW_LANE = 28;
/** For a transition, as bytes: its good line before this window and before the next, and its last wrong driver. */
export const ROW_BEFORE = 32;
export const ROW_LAST = 33;
export const ROW_SEEN = 34;
/** The cycle after the one in which the driver was so; -1 for none. */
export const ROW_SEEN_UNTIL = 36;
export const ROW_BYTES = 40;

export const OUTPUT_PIN = 4;

export const FATE_LIVE = 0;
/** It reaches no output, so it is followed only until it disturbs the state. */
export const FATE_BLIND = 1;
export const FATE_DROPPED = 2;

/** A group: its lanes that are not dropped, those whose state differs from the good one, and each lane's row. */
export const GROUP_ALIVE = 0;
export const GROUP_DIRTY = VECTOR_BYTES;
export const GROUP_ROWS = 2 * VECTOR_BYTES;
export const GROUP_SIZE = GROUP_ROWS + 4 * LANES;
/** The end of its entries, one for each flip-flop that differs in any lane. */
export const GROUP_END = GROUP_SIZE + 4;
export const GROUP_ENTRIES = GROUP_SIZE + 16;

/** An entry: a flip-flop's source, and its value XOR the good one. */
export const ENTRY_SOURCE = 0;
export const ENTRY_DIFFERENCE = 16;
export const ENTRY_BYTES = 16 + VALUE_BYTES;
