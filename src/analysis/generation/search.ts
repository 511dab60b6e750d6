/**
 * The structural search, in the manner of FAN: it implies what a fault needs, leads its effect along the cheapest
 * path to a sink, and then justifies each value back to the columns, deciding only where a gate leaves a choice.
 * It works on top of a cube, so that one pattern can be made to detect many faults.
 */
import { IntList } from '../../common/arrays.ts';
import { X } from '../../netlist/logic.ts';
import { Backtracker } from './backtrack.ts';
import { type Circuit, type Cube, entryOf, FREE, having, oncePerCircuit } from './circuit.ts';
import { Cone } from './cone.ts';
import { cheaper, measureCosts, NEVER } from './costs.ts';
import { Descent } from './descent.ts';
import { Implications, IN_CUBE } from './implications.ts';
import { Sight } from './sight.ts';
import { listConditions, rootOfTarget } from './targets.ts';

/** A cube, a proof that the cube in hand extends to no test, or neither. */
export type Finding = Cube | 'impossible' | 'aborted';

/** Most effects reach one of the nearest sinks, so the search looks there before it takes on a whole cone. */
export const NEAR_CONE = 128;
const CONE_LIMITS = [NEAR_CONE, Number.POSITIVE_INFINITY];

class Search {
  readonly sight: Sight;
  private readonly circuit: Circuit;
  private readonly values: Implications;
  private readonly backtracker: Backtracker;
  private readonly cone: Cone;
  private readonly costs: Float64Array;
  private readonly conditions = new IntList();
  private readonly descent: Descent;
  private readonly constantCount: number;
  private salt = 0;
  private costedAt = 0;

  constructor(circuit: Circuit) {
    const { length } = circuit.shape;
    this.circuit = circuit;
    this.values = new Implications(circuit);
    this.backtracker = new Backtracker(this.values);
    this.costs = new Float64Array(2 * length);
    this.cone = new Cone(this.values, this.costs);
    this.descent = new Descent(this.values, this.costs, this.cone.distance);
    this.sight = new Sight(this.values);
    for (let node = 0; node < length; node++)
      if (circuit.fixed[node] < X) this.values.imply(having(node, circuit.fixed[node]));
    this.values.propagate();
    this.constantCount = this.values.size;
  }

  /** The steps taken since the restart. */
  get work(): number {
    return this.values.work;
  }

  /** Starts on a new cube. What follows depends on no earlier call. */
  restart(salt: number, cube: Cube = new Int32Array(0)): void {
    this.values.undo(this.constantCount);
    this.values.work = this.costedAt = 0;
    this.sight.forget();
    this.salt = salt;
    this.extend(cube);
    this.measure();
  }

  /** Adds the entries of `cube` whose columns are still open to the cube in hand. */
  extend(cube: Cube): void {
    const { values, circuit } = this;
    for (let at = 0; at < cube.length; at++) {
      const literal = having(circuit.model.sources[cube[at] >> 1], cube[at] & 1);
      if (!values.isTrue[literal ^ 1]) values.imply(literal);
    }
    values.propagate();
    // Measuring takes a pass over the circuit, so it waits until the search has done as much work.
    if (this.work - this.costedAt > values.nodeCount) this.measure();
  }

  /** The cube in hand. */
  cube(): Cube {
    const { model, fixed } = this.circuit;
    const literals = model.sources.map((node) => (fixed[node] === FREE ? this.values.literalOf(node) : -1));
    return literals.filter((literal) => literal >= 0).map((literal) => entryOf(this.circuit, literal));
  }

  /** What must be added to the cube in hand to detect a target, looked for in cones of about each size in turn. */
  find(target: number, backtracks: number, coneLimits = CONE_LIMITS): Finding {
    for (let at = 0; ; at++) {
      const finding = this.findWithin(target, backtracks, coneLimits[at]);
      if (finding !== 'aborted' || this.cone.whole || at === coneLimits.length - 1) return finding;
    }
  }

  private findWithin(target: number, backtracks: number, coneLimit: number): Finding {
    const { values, circuit, conditions } = this;
    listConditions(circuit, target, conditions);
    if (this.isRuledOut()) return 'impossible';

    const cubeSize = values.size;
    values.depth = 0;
    for (let at = 0; at < conditions.length; at++)
      if (conditions.at(at) >= 0) values.imply(conditions.at(at));
    const finding = this.findInCone(target, backtracks, coneLimit);
    values.undo(cubeSize);
    values.forgetLessons();
    values.depth = IN_CUBE;
    this.cone.close();
    return finding;
  }

  private measure(): void {
    measureCosts(this.circuit, this.values.isTrue, this.salt, this.costs);
    this.costedAt = this.work;
  }

  private isRuledOut(): boolean {
    const { conditions, costs, values } = this;
    for (let at = 0; at < conditions.length; at++) {
      const condition = conditions.at(at);
      const literal = condition < 0 ? cheaper(costs, ~condition) : condition;
      if (costs[literal] === NEVER || (condition >= 0 && values.isTrue[literal ^ 1])) return true;
    }
    return false;
  }

  private findInCone(target: number, backtracks: number, coneLimit: number): Finding {
    const { values, cone, circuit } = this;
    const root = rootOfTarget(circuit, target);
    if (!cone.open(root, coneLimit)) return 'impossible';
    values.horizon = Math.max(values.horizon, circuit.excited[target] >> 1);
    for (let left = backtracks; ; left--) {
      const ending = values.propagate() ? this.descent.descend(root, this.conditions) : 'conflict';
      if (ending === 'justified') return this.descent.entries.view().slice();
      if (ending === 'conflict' && values.depth === 0 && cone.whole) return 'impossible';
      if (ending === 'unknown' || values.depth === 0 || left === 0) return 'aborted';
      this.backtracker.backtrack();
    }
  }
}

export const searchOf = oncePerCircuit((circuit) => new Search(circuit));
