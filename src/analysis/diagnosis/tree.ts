/** A diagnostic tree: each node applies the pattern that splits its suspects most evenly, until none splits them. */
import { listAt } from '../../common/arrays.ts';
import { limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { type FaultClasses, passFailClasses } from '../dictionary/classes.ts';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { forEachBit } from '../dictionary/response.ts';

export interface TreeNode {
  /** The patterns applied before it. */
  depth: number;
  /** The detected faults that are still possible. */
  suspects: number;
  /** An inner node's pattern, and the nodes to go to when that passes and fails. */
  pattern?: number;
  pass?: number;
  fail?: number;
  /** A leaf's faults; none where every pattern passes. */
  faults?: Int32Array;
}

export interface DiagnosticTree {
  /** The root is first. */
  nodes: TreeNode[];
  /** The patterns applied to reach a leaf, averaged over the detected faults, and at worst. */
  meanDepth: number;
  worstDepth: number;
}

/** Some classes, and the patterns that split them, each with the weight of the classes that fail it. */
interface Branch {
  node: TreeNode;
  classes: Int32Array;
  patterns: Int32Array;
  failing: Int32Array;
}

const MOST_BYTES = 1 << 30;

/** Of equally even splits, the earliest pattern is taken. The fault-free chip counts as one suspect in that choice. */
export function diagnosticTree(dictionary: Dictionary): DiagnosticTree {
  const classes = passFailClasses(dictionary.table);
  const { patterns } = dictionary.table;
  if (classes.count * (patterns / 8) > MOST_BYTES) {
    const size = `${plural(classes.count, 'class', 'classes')} over ${plural(patterns, 'pattern')}`;
    throw limitError(
      'result-too-large',
      `A tree of ${size} is too large. Use fewer patterns, or a diagnosis's nextPattern.`,
    );
  }
  const nodes = new TreeMaker(dictionary, classes).grow();
  const leaves = nodes.filter(({ faults }) => faults);
  const steps = leaves.reduce((sum, { depth, suspects }) => sum + depth * suspects, 0);
  return {
    nodes,
    meanDepth: steps && steps / nodes[0].suspects,
    worstDepth: leaves.reduce((worst, { depth }) => Math.max(worst, depth), 0),
  };
}

class TreeMaker {
  private readonly dictionary: Dictionary;
  /** By class. One more than the dictionary's is the fault-free chip. */
  private readonly faults: Int32Array[];
  private readonly rows: Uint32Array[];
  private readonly counts: Int32Array;
  private readonly nodes: TreeNode[] = [];

  constructor(dictionary: Dictionary, { count, members }: FaultClasses) {
    const { table } = dictionary;
    this.dictionary = dictionary;
    this.faults = Array.from({ length: count }, (_, number) => listAt(members, number));
    this.rows = this.faults.map(([fault]) => table.row(fault));
    this.faults.push(new Int32Array(0));
    this.rows.push(new Uint32Array(wordsFor(table.patterns)));
    this.counts = new Int32Array(table.patterns);
  }

  grow(): TreeNode[] {
    const classes = Int32Array.from(this.rows.keys());
    const patterns = this.counts.map((_, pattern) => pattern);
    const open = [this.branch(0, classes, patterns, this.countFailing(classes, patterns))];
    for (let branch = open.pop(); branch; branch = open.pop()) {
      this.dictionary.crew.checkpoint();
      if (branch.classes.length === 1) branch.node.faults = this.faults[branch.classes[0]];
      else open.push(...this.split(branch));
    }
    return this.nodes;
  }

  /** Only the side with fewer classes is counted, and the other is what is left. It is returned last, to be grown first. */
  private split({ node, classes, patterns, failing }: Branch): Branch[] {
    const total = this.weightOf(classes);
    const unevenness = failing.map((weight) => Math.abs(total - 2 * weight));
    const pattern = patterns[unevenness.indexOf(unevenness.reduce((least, value) => Math.min(least, value)))];
    const sides = [0, 1].map((fails) =>
      classes.filter((number) => ((this.rows[number][pattern >>> 5] >>> pattern) & 1) === fails),
    );
    const fewer = Number(sides[1].length < sides[0].length);
    const counted = this.countFailing(sides[fewer], patterns);
    const rest = failing.map((weight, at) => weight - counted[at]);
    Object.assign(node, { pattern, pass: this.nodes.length, fail: this.nodes.length + 1 });
    const branches = sides.map((side, fails) =>
      this.branch(node.depth + 1, side, patterns, fails === fewer ? counted : rest),
    );
    return [branches[1 - fewer], branches[fewer]];
  }

  private branch(depth: number, classes: Int32Array, patterns: Int32Array, failing: Int32Array): Branch {
    const node = { depth, suspects: classes.reduce((sum, number) => sum + this.faults[number].length, 0) };
    this.nodes.push(node);
    const total = this.weightOf(classes);
    const splits = (_: number, at: number): boolean => failing[at] > 0 && failing[at] < total;
    return { node, classes, patterns: patterns.filter(splits), failing: failing.filter(splits) };
  }

  private countFailing(classes: Int32Array, patterns: Int32Array): Int32Array {
    const { counts } = this;
    for (const pattern of patterns) counts[pattern] = 0;
    for (const number of classes) {
      const { length } = this.faults[number];
      forEachBit(this.rows[number], (pattern) => {
        counts[pattern] += length;
      });
    }
    return patterns.map((pattern) => counts[pattern]);
  }

  private weightOf(classes: Int32Array): number {
    return classes.reduce((sum, number) => sum + (this.faults[number].length || 1), 0);
  }
}
