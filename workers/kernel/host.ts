/** What the kernel asks of the thread that runs it. */

/** The flipped stem shows at sink `node`, under the patterns of the vector at `patterns`. */
export declare function reportSink(node: u32, patterns: usize): void;

/** The piece of the table is complete: `rowCount` rows from `firstRow`, of which `slots` are not empty. */
export declare function flushPiece(firstRow: u32, rowCount: u32, slots: u32): void;
