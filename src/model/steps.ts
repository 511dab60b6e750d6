/** Writes each region's steps and rows as the records of layout.ts. */
import { groupByKey, IntList, type Lists, shared } from '../common/arrays.ts';
import * as layout from './layout.ts';
import { KIND, lineOfEdge, literal, type Model, regionCount, rootOf } from './model.ts';

export interface RegionRecords {
  regions: Int32Array;
  steps: Int32Array;
  rows: Int32Array;
  regionCount: number;
  rowCount: number;
}

/** Request `k` asks for the patterns under which `lines[k]` is observable, `now[k]` is true and `before[k]` was. */
export interface RowRequests {
  lines: Int32Array;
  now: Int32Array;
  before: Int32Array;
}

const ROW_WORDS = layout.ROW_BYTES / 4;
const STEP_WORDS = layout.STEP_BYTES / 4;
const REGION_WORDS = layout.REGION_BYTES / 4;

/** Equal requests share a row; `rowOf` says which each got. */
export function writeRegions(model: Model, requests: RowRequests): RegionRecords & { rowOf: Int32Array } {
  return new RegionWriter(model, requests).run();
}

class RegionWriter {
  private readonly model: Model;
  private readonly requests: RowRequests;
  private readonly requestsOfLine: Lists;
  private readonly rowOf: Int32Array;
  /** For each row, the first request for it. */
  private readonly rows: IntList;
  private readonly steps: Int32Array;
  private stepCount = 0;

  constructor(model: Model, requests: RowRequests) {
    const { lines } = requests;
    this.model = model;
    this.requests = requests;
    this.requestsOfLine = groupByKey(lines, model.nodeCount + model.edgeNode.length);
    this.rowOf = shared(Int32Array, lines.length);
    this.rows = new IntList(lines.length);
    this.steps = shared(Int32Array, (regionCount(model) + model.edgeNode.length) * STEP_WORDS);
  }

  run(): RegionRecords & { rowOf: Int32Array } {
    const count = regionCount(this.model);
    const regions = shared(Int32Array, (count + 1) * REGION_WORDS);
    for (let region = 0; region <= count; region++) {
      regions[region * REGION_WORDS + layout.REGION_STEP / 4] = this.stepCount;
      regions[region * REGION_WORDS + layout.REGION_ROW / 4] = this.rows.length;
      if (region === count) break;
      regions[region * REGION_WORDS + layout.REGION_ROOT / 4] = rootOf(this.model, region);
      this.writeRegion(rootOf(this.model, region));
    }
    const steps = this.steps.subarray(0, this.stepCount * STEP_WORDS);
    const rowCount = this.rows.length;
    const rows = shared(Int32Array, rowCount * ROW_WORDS);
    for (let row = 0; row < rowCount; row++) {
      rows[row * ROW_WORDS + layout.ROW_NOW / 4] = this.requests.now[this.rows.at(row)];
      rows[row * ROW_WORDS + layout.ROW_BEFORE / 4] = this.requests.before[this.rows.at(row)];
    }
    return { regions, steps, rows, regionCount: count, rowCount, rowOf: this.rowOf };
  }

  /** Depth first from the root. A path entry is four numbers: the step, its first row, its line and its next edge. */
  private writeRegion(root: number): void {
    const { model, steps, rows } = this;
    const { start } = model.fanin;
    const path = [this.stepCount, rows.length, root, start[root]];
    this.addStep(0, root, -1);
    while (path.length > 0) {
      const top = path.length - 4;
      const line = path[top + 2];
      if (line < model.nodeCount && path[top + 3] < start[line + 1]) {
        const edge = path[top + 3]++;
        const input = lineOfEdge(model, edge);
        path.push(this.stepCount, rows.length, input, input < model.nodeCount ? start[input] : 0);
        this.addStep(top / 4 + 1, input, edge);
        continue;
      }
      // A line that feeds no row needs no step.
      if (rows.length === path[top + 1]) this.stepCount = path[top];
      steps[path[top] * STEP_WORDS + layout.STEP_SKIP / 4] = this.stepCount;
      steps[path[top] * STEP_WORDS + layout.STEP_SKIP_ROW / 4] = rows.length;
      path.length = top;
    }
  }

  /** The step for `line`, which enters its gate by `edge` (-1 for the root), and the line's rows. */
  private addStep(depth: number, line: number, edge: number): void {
    const { kind, fanin, edgeNode } = this.model;
    const record = this.stepCount++ * STEP_WORDS;
    const gate = edge < 0 ? line : edgeNode[edge];
    let sides = 0;
    this.steps[record + layout.STEP_SIDES / 4] = literal(gate);
    for (let side = fanin.start[gate]; edge >= 0 && side < fanin.start[gate + 1]; side++) {
      if (side !== edge) this.steps[record + layout.STEP_SIDES / 4 + sides++] = fanin.items[side];
    }
    this.steps[record + layout.STEP_HEAD / 4] =
      (depth << layout.SHAPE_BITS) | (kind[gate] === KIND.and ? sides : 0);
    this.addRows(line);
    this.steps[record + layout.STEP_ROW_END / 4] = this.rows.length;
  }

  private addRows(line: number): void {
    const { requestsOfLine: requests, rows, rowOf } = this;
    const { now, before } = this.requests;
    // A line has few different requests, save for long lists of conditions, where a repeat costs little.
    const RECENT = 8;
    const first = rows.length;
    for (let at = requests.start[line]; at < requests.start[line + 1]; at++) {
      const request = requests.items[at];
      const oldest = Math.max(first, rows.length - RECENT);
      let row = rows.length - 1;
      while (
        row >= oldest &&
        (now[rows.at(row)] !== now[request] || before[rows.at(row)] !== before[request])
      )
        row--;
      rowOf[request] = row >= oldest ? row : rows.add(request);
    }
  }
}
