/** What the kernel asks of the thread that runs it. */

/** The fault of the row at address `row` fails at an output in a cycle of the window. */
export declare function reportFailure(row: usize, cycle: u32, output: u32): void;
