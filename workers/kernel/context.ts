/** Where this thread's kernel finds things in the shared memory. See src/engine/arena.ts for their sizes. */

/** Set at build time: the kernel is built once with one vector for each value, and once with two. */
// @ts-expect-error: given by the compiler's --use option
export const WITH_X: bool = PLANES === 2;

export let nodes: usize = 0;
export let farReaders: usize = 0;
export let regions: usize = 0;
export let steps: usize = 0;
export let rows: usize = 0;
export let firsts: usize = 0;
export let counts: usize = 0;
/** For each region, the evaluations that its root last took without a bound. */
export let costs: usize = 0;
/** A row is dropped after this many detections; 0 keeps every row. */
export let dropAfter: u32 = 0;

/** What all threads share for a whole run. */
export function bindProgram(
  nodesAt: usize,
  farReadersAt: usize,
  regionsAt: usize,
  stepsAt: usize,
  rowsAt: usize,
  firstsAt: usize,
  countsAt: usize,
  costsAt: usize,
  dropAfterCount: u32,
): void {
  nodes = nodesAt;
  farReaders = farReadersAt;
  regions = regionsAt;
  steps = stepsAt;
  rows = rowsAt;
  firsts = firstsAt;
  counts = countsAt;
  costs = costsAt;
  dropAfter = dropAfterCount;
}

/** For each node, the address of its change (see changes.ts); 0 if it has none. */
export let changes: usize = 0;
/** A change of nothing. */
export let zeros: usize = 0;
/** The nodes that have a change. */
export let touched: usize = 0;
/** Room for the changes of roots, and for vectors that live only within one region. */
export let rootChanges: usize = 0;
export let scratch: usize = 0;
/** See events.ts. */
export let queue: usize = 0;
export let queueSummary: usize = 0;
/** For each region, see bounds.ts. */
export let bounds: usize = 0;
export let boundMarks: usize = 0;
/** The patterns that the stem in hand has yet to settle. */
export let open: usize = 0;
/** Rows of the table on their way out: each row's slot plus 1 (0 if it is empty), and the slots. */
export let pieceIndex: usize = 0;
export let piece: usize = 0;

/** What this thread has to itself. */
export function bindDesk(
  changesAt: usize,
  zerosAt: usize,
  touchedAt: usize,
  rootChangesAt: usize,
  scratchAt: usize,
  queueAt: usize,
  queueSummaryAt: usize,
  boundsAt: usize,
  boundMarksAt: usize,
  openAt: usize,
  pieceIndexAt: usize,
  pieceAt: usize,
): void {
  changes = changesAt;
  zeros = zerosAt;
  touched = touchedAt;
  rootChanges = rootChangesAt;
  scratch = scratchAt;
  queue = queueAt;
  queueSummary = queueSummaryAt;
  bounds = boundsAt;
  boundMarks = boundMarksAt;
  open = openAt;
  pieceIndex = pieceIndexAt;
  piece = pieceAt;
}

export let values: usize = 0;
/** For transition faults, the values of the frame before; else 0. */
export let previous: usize = 0;
/** For each region, the patterns under which flipping its root shows at a sink. */
export let observable: usize = 0;
/** For each region whose effect narrowed to one later root: that region plus 1, and the patterns that got there. */
export let links: usize = 0;
export let carried: usize = 0;
export let states: usize = 0;
/** The block's real patterns. */
export let used: usize = 0;
/** The bytes of a vector. */
export let width: usize = 0;
export let firstPattern: u32 = 0;

/** The block that this thread is working on. */
export function bindBlock(
  valuesAt: usize,
  previousAt: usize,
  observableAt: usize,
  linksAt: usize,
  carriedAt: usize,
  statesAt: usize,
  usedAt: usize,
  vectorBytes: usize,
  first: u32,
): void {
  values = valuesAt;
  previous = previousAt;
  observable = observableAt;
  links = linksAt;
  carried = carriedAt;
  states = statesAt;
  used = usedAt;
  width = vectorBytes;
  firstPattern = first;
}

/** The bytes of a node's value. */
// @inline
export function valueBytes(): usize {
  return WITH_X ? 2 * width : width;
}
