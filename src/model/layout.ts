/**
 * The records that the kernel reads. Both TypeScript and AssemblyScript compile this file, so it holds constants only.
 *
 * A *block* is a run of patterns that is simulated at once, and a *vector* has a bit for each of them. Without X a
 * node's value is one vector. With X it is two in a row: "is 1", then "is 0"; an inversion swaps them.
 * All offsets are in bytes.
 */

/** A vector is a whole number of cache lines: four SIMD registers, 512 patterns. */
export const LINE_BYTES = 64;

/** A node: its shape and, if it is a root, `(region + 1) << SHAPE_BITS`. */
export const NODE_HEAD = 0;
/** Its four input literals. */
export const NODE_INPUTS = 4;
/** The first of its far readers; the next node's ends the list. */
export const NODE_FAR = 20;
/** Its readers among the 64 nodes that share its word of the event queue, as bits. */
export const NODE_NEAR = 24;
export const NODE_BYTES = 32;

/** Shapes 1 to 4 are ANDs of that many inputs. */
export const SHAPE_SOURCE = 0;
export const SHAPE_XOR = 5;
export const SHAPE_SINK = 6;
export const SHAPE_ZERO = 7;
export const SHAPE_UNKNOWN = 8;
export const SHAPE_BITS = 4;
export const SHAPE_MASK = 15;

/** Far readers: a word of the event queue, and their bits in it. */
export const FAR_WORD = 0;
export const FAR_BITS = 4;
export const FAR_BYTES = 12;

/** A region: its root, and its first step and row; the next region's end both. */
export const REGION_ROOT = 0;
export const REGION_STEP = 4;
export const REGION_ROW = 8;
export const REGION_BYTES = 12;

/**
 * A step traces one line of a region, from the root towards the inputs, depth first. Its head is
 * `depth << SHAPE_BITS | sides`. The line is seen where that many side inputs are true; with 0, where the first is known.
 */
export const STEP_HEAD = 0;
/** Its three side-input literals. */
export const STEP_SIDES = 4;
/** The end of its own rows. */
export const STEP_ROW_END = 16;
/** The first step, and the first row, past all the lines that feed it. */
export const STEP_SKIP = 20;
export const STEP_SKIP_ROW = 24;
export const STEP_BYTES = 28;

/** A row: the literal that is true where its line is wrong. For a transition, also one true in the frame before. */
export const ROW_NOW = 0;
export const ROW_BEFORE = 4;
export const ROW_BYTES = 8;

/** A row's first detecting pattern is stored plus 1. These two values are special. */
export const ROW_SKIPPED = 0;
export const ROW_UNDETECTED = -1;

/** What has become of a region's root in a block. */
export const STEM_IDLE = 0;
export const STEM_LOCKED = 1;
/** Earlier stems have left patterns for it to trace. */
export const STEM_WANTED = 2;
/** Taken by a thread, and seen under no pattern. */
export const STEM_HIDDEN = 3;
export const STEM_TRACED = 4;
