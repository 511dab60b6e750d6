/**
 * The values of a search, and all that follows from them, forwards and backwards.
 *
 * Node `n` of `N` has three variables: its good value `n` and, inside the cone of the fault in hand, its faulty
 * value `N + n` and `2N + n`, which says that it is *on the path* of the fault's effect. A node on the path has
 * different good and faulty values, and is an observed sink or has a reader on the path.
 *
 * An X is here a value that nobody has chosen. A test works for any value of it, so a conflict is a proof.
 */
import { MAX_FANIN } from '../../model/model.ts';
import { type Circuit, SHAPE, widthOf } from './circuit.ts';

/** Why a variable has its value: `subject << REASON_BITS | kind`. */
export const REASON = { chosen: 0, variable: 1, gate: 2, difference: 3, path: 4, lesson: 5 } as const;
export const REASON_BITS = 3;

/** The depth of what the cube in hand implies. A fault's conditions have depth 0, and each decision one more. */
export const IN_CUBE = -1;

/** A lesson is stored as its length, a link for each of its first two literals, and its literals. */
export const LESSON_HEAD = 3;

export class Implications {
  readonly circuit: Circuit;
  readonly nodeCount: number;
  /** By literal. */
  readonly isTrue: Uint8Array;
  /** By variable. */
  readonly depthOf: Int32Array;
  readonly reasonOf: Int32Array;
  /** The true literals, oldest first. */
  readonly trail: Int32Array;
  size = 0;
  depth = IN_CUBE;
  /** The gates of the good circuit, and then those of the cone. */
  readonly shape: Uint8Array;
  readonly inputs: Int32Array;
  readonly inCone: Uint8Array;
  /** Clauses learned from conflicts. Position 0 is none. */
  readonly lessons: number[] = [0];
  /** After a conflict: the literal that was implied though false, and why; otherwise -1. */
  clash = -1;
  clashReason = 0;
  /** Counts the steps taken, as a measure of effort that is the same on every machine. */
  work = 0;
  /** No later node matters to the fault in hand, so values are not followed there. */
  horizon: number;
  private followed = 0;
  /** For each literal, the first of the lessons that watch it. */
  private readonly watchers: Int32Array;

  constructor(circuit: Circuit) {
    const count = circuit.shape.length;
    this.circuit = circuit;
    this.nodeCount = this.horizon = count;
    this.isTrue = new Uint8Array(6 * count);
    this.watchers = new Int32Array(6 * count);
    this.depthOf = new Int32Array(3 * count);
    this.reasonOf = new Int32Array(3 * count);
    this.trail = new Int32Array(3 * count);
    this.inCone = new Uint8Array(count);
    this.shape = new Uint8Array(2 * count);
    this.inputs = new Int32Array(2 * MAX_FANIN * count);
    this.shape.set(circuit.shape);
    this.inputs.set(circuit.inputs);
  }

  /** The literal that says that a node is on the path. */
  onPath(node: number): number {
    return 2 * (2 * this.nodeCount + node);
  }

  /** The true literal of a variable, or -1. */
  literalOf(variable: number): number {
    return this.isTrue[2 * variable] ? 2 * variable : this.isTrue[2 * variable + 1] ? 2 * variable + 1 : -1;
  }

  imply(literal: number, kind: number = REASON.chosen, subject = 0): void {
    if (this.isTrue[literal]) return;
    if (!this.isTrue[literal ^ 1]) {
      this.isTrue[literal] = 1;
      this.depthOf[literal >> 1] = this.depth;
      this.reasonOf[literal >> 1] = (subject << REASON_BITS) | kind;
      this.trail[this.size++] = literal;
    } else if (this.clash < 0) {
      this.clash = literal;
      this.clashReason = (subject << REASON_BITS) | kind;
    }
  }

  /** Follows the new values to their end. Returns false on a conflict. */
  propagate(): boolean {
    const { nodeCount: count, trail, watchers } = this;
    while (this.followed < this.size && this.clash < 0) {
      const literal = trail[this.followed++];
      if (literal < 2 * count) this.followGood(literal);
      else if (literal < 4 * count) this.followFaulty((literal >> 1) - count);
      else this.followPath((literal >> 1) - 2 * count, literal & 1);
      if (this.lessons.length > 1 && watchers[literal ^ 1]) this.followLessons(literal ^ 1);
    }
    return this.clash < 0;
  }

  /** Takes back all but the first `size` values. */
  undo(size: number): void {
    this.work += this.size - size;
    while (this.size > size) this.isTrue[this.trail[--this.size]] = 0;
    this.followed = size;
    this.clash = -1;
  }

  /** Keeps a clause whose first literal is open and whose others are false, and implies that literal. */
  addLesson(literals: number[]): void {
    const { lessons, watchers } = this;
    if (literals.length === 1) {
      this.imply(literals[0]);
      return;
    }
    const lesson = lessons.length;
    lessons.push(literals.length, watchers[literals[0]], watchers[literals[1]]);
    for (const literal of literals) lessons.push(literal);
    watchers[literals[0]] = watchers[literals[1]] = lesson;
    this.imply(literals[0], REASON.lesson, lesson);
  }

  forgetLessons(): void {
    const { lessons, watchers } = this;
    if (lessons.length === 1) return;
    for (let lesson = 1; lesson < lessons.length; lesson += LESSON_HEAD + lessons[lesson])
      watchers[lessons[lesson + LESSON_HEAD]] = watchers[lessons[lesson + LESSON_HEAD + 1]] = 0;
    lessons.length = 1;
  }

  /** Implies what a good or faulty gate's values leave no choice about. */
  checkGate(gate: number): void {
    const { isTrue, inputs } = this;
    const shape = this.shape[gate];
    const first = MAX_FANIN * gate;
    if (shape === SHAPE.leaf) return;
    if (shape === SHAPE.xor) {
      this.checkXor(gate, inputs[first], inputs[first + 1]);
      return;
    }
    if (isTrue[2 * gate]) {
      for (let at = first; at < first + shape; at++) this.imply(inputs[at], REASON.variable, gate);
      return;
    }
    let open = 0;
    let last = 0;
    for (let at = first; at < first + shape; at++) {
      const input = inputs[at];
      if (isTrue[input]) continue;
      if (isTrue[input ^ 1]) {
        this.imply(2 * gate + 1, REASON.variable, input >> 1);
        return;
      }
      open++;
      last = input;
    }
    if (open === 0) this.imply(2 * gate, REASON.gate, gate);
    else if (open === 1 && isTrue[2 * gate + 1]) this.imply(last ^ 1, REASON.gate, gate);
  }

  private checkXor(gate: number, a: number, b: number): void {
    const { isTrue } = this;
    const knowsA = isTrue[a] | isTrue[a ^ 1];
    const knowsB = isTrue[b] | isTrue[b ^ 1];
    if (knowsA && knowsB) this.imply(2 * gate + (isTrue[a] ^ isTrue[b] ^ 1), REASON.gate, gate);
    else if (!(isTrue[2 * gate] | isTrue[2 * gate + 1])) return;
    else if (knowsA) this.imply(b ^ isTrue[a] ^ isTrue[2 * gate + 1], REASON.gate, gate);
    else if (knowsB) this.imply(a ^ isTrue[b] ^ isTrue[2 * gate + 1], REASON.gate, gate);
  }

  private followGood(literal: number): void {
    const { inCone, shape, nodeCount: count } = this;
    const { start, items } = this.circuit.readers;
    const node = literal >> 1;
    const inside = inCone[node];
    if (this.reasonOf[node] !== ((node << REASON_BITS) | REASON.gate)) this.checkGate(node);
    for (let at = start[node]; at < start[node + 1]; at++) {
      const reader = items[at] >> 1;
      if (reader > this.horizon) break;
      if ((items[at] ^ literal) & 1 && shape[reader] !== SHAPE.xor)
        this.imply(2 * reader + 1, REASON.variable, node);
      else this.checkGate(reader);
      if (inCone[reader] > inside) this.checkGate(count + reader);
    }
    if (inside) this.checkDifference(node);
  }

  private followFaulty(node: number): void {
    const { start, items } = this.circuit.readers;
    this.checkGate(this.nodeCount + node);
    for (let at = start[node]; at < start[node + 1]; at++)
      if (this.inCone[items[at] >> 1]) this.checkGate(this.nodeCount + (items[at] >> 1));
    this.checkDifference(node);
  }

  private followPath(node: number, off: number): void {
    const { shape, inputs } = this;
    if (off) {
      for (let at = MAX_FANIN * node, end = at + widthOf(shape[node]); at < end; at++)
        if (this.inCone[inputs[at] >> 1]) this.checkPath(inputs[at] >> 1);
      return;
    }
    this.checkDifference(node);
    this.checkPath(node);
  }

  private checkDifference(node: number): void {
    const shift = 2 * this.nodeCount;
    const good = this.literalOf(node);
    const faulty = this.literalOf(this.nodeCount + node);
    if (good >= 0 && faulty === good + shift) this.imply(this.onPath(node) ^ 1, REASON.difference, node);
    else if (!this.isTrue[this.onPath(node)]) return;
    else if (good >= 0) this.imply((good ^ 1) + shift, REASON.difference, node);
    else if (faulty >= 0) this.imply((faulty ^ 1) - shift, REASON.difference, node);
  }

  private checkPath(node: number): void {
    const { readers, observed } = this.circuit;
    if (observed[node] || this.isTrue[this.onPath(node) ^ 1]) return;
    let way = -1;
    for (let at = readers.start[node]; at < readers.start[node + 1]; at++) {
      const reader = readers.items[at] >> 1;
      if (reader === way || !this.inCone[reader] || this.isTrue[this.onPath(reader) ^ 1]) continue;
      if (way >= 0) return;
      way = reader;
    }
    if (way < 0) this.imply(this.onPath(node) ^ 1, REASON.path, node);
    else if (this.isTrue[this.onPath(node)]) this.imply(this.onPath(way), REASON.path, node);
  }

  /** Each lesson that watches a literal, now false, watches another or implies its last. */
  private followLessons(falsified: number): void {
    const { lessons, watchers, isTrue } = this;
    let lesson = watchers[falsified];
    watchers[falsified] = 0;
    while (lesson) {
      const first = lesson + LESSON_HEAD;
      const slot = lessons[first] === falsified ? 0 : 1;
      const next = lessons[lesson + 1 + slot];
      if (!isTrue[lessons[first + 1 - slot]]) {
        const end = first + lessons[lesson];
        let at = first + 2;
        while (at < end && isTrue[lessons[at] ^ 1]) at++;
        if (at === end) this.imply(lessons[first + 1 - slot], REASON.lesson, lesson);
        else {
          lessons[first + slot] = lessons[at];
          lessons[at] = falsified;
        }
      }
      lessons[lesson + 1 + slot] = watchers[lessons[first + slot]];
      watchers[lessons[first + slot]] = lesson;
      lesson = next;
    }
  }
}
