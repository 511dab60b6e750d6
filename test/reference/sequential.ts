/**
 * The naive sequential simulator: one fault and one cycle at a time, every cell of the netlist, in plain three-valued
 * logic. It shares nothing with the model or the engine.
 */
import { findClocks } from '../../src/netlist/clocks.ts';

const X = 2;
const NOT = (a) => (a === X ? X : 1 - a);
const AND = (a, b) => (a === 0 || b === 0 ? 0 : Math.max(a, b));
const OR = (a, b) => NOT(AND(NOT(a), NOT(b)));
const XOR = (a, b) => (a === X || b === X ? X : a ^ b);
const choose = (select, a, b) => (select === 1 || a === b ? a : select === 0 ? b : X);
const OPERATORS = { and: AND, or: OR, xor: XOR };

export class SequentialReference {
  constructor(netlist, { initialState = 'X', segmentLength = Number.POSITIVE_INFINITY } = {}) {
    Object.assign(this, { netlist, segmentLength, nets: [], state: [], shown: [], stuckSite: -1 });
    const { clocks, idleLevel } = findClocks(netlist);
    // A site is numbered as a pin, or past the pins as a port.
    const pins = netlist.pinNet.length;
    this.sites = new Map([
      ...netlist.inputs.map(({ name }, k) => [`${name}/PI`, pins + k]),
      ...netlist.outputs.map(({ name }, k) => [`${name}/PO`, pins + netlist.inputs.length + k]),
    ]);
    this.drivers = netlist.netNames.map(() => []);
    this.stored = [];
    netlist.cellNames.forEach((name, index) => {
      const { inputs, outputs, storage } = netlist.types[netlist.cellType[index]];
      const cell = { firstPin: netlist.pinStart[index], firstState: this.stored.length };
      for (const [k, pin] of inputs.entries()) this.sites.set(`${name}/${pin}`, cell.firstPin + k);
      for (const [k, output] of outputs.entries()) {
        const site = cell.firstPin + inputs.length + k;
        this.sites.set(`${name}/${output.name}`, site);
        this.drivers[netlist.pinNet[site]]?.push({ cell, output, site });
      }
      for (const bit of storage) this.stored.push({ cell, ...bit, idle: idleLevel[this.stored.length] });
    });
    this.initial = this.stored.map(() => (initialState === 'X' ? X : 0));

    const netsWith = (held) => {
      this.shown = this.stored.map(() => X);
      this.settle(netlist.inputs.map((_, k) => held.find(({ input }) => input === k)?.idle ?? X));
      return [...this.nets];
    };
    const [idle, tied] = [netsWith(clocks), netsWith([])];
    const netOfSite = [...netlist.pinNet, ...netlist.inputs.map(({ net }) => net)];
    this.stoppedAt = netOfSite.map((net) => (tied[net] === X && idle[net] !== X ? idle[net] : undefined));
  }

  at(site, value) {
    if (site !== this.stuckSite) return value;
    this.driven = value;
    return this.inject(value);
  }

  value(cell, logic) {
    if (logic.op === 'constant') return logic.value;
    if (logic.op === 'state') return this.shown[cell.firstState + logic.index];
    if (logic.op === 'not') return NOT(this.value(cell, logic.of));
    if (logic.op === 'input') {
      const net = this.netlist.pinNet[cell.firstPin + logic.index];
      return net < 0 ? X : this.at(cell.firstPin + logic.index, this.nets[net]);
    }
    const operator = OPERATORS[logic.op];
    let result = this.value(cell, logic.of[0]);
    for (let k = 1; k < logic.of.length; k++) result = operator(result, this.value(cell, logic.of[k]));
    return result;
  }

  settle(inputs) {
    const { netlist, nets } = this;
    for (let net = 0; net < netlist.netNames.length; net++) nets[net] = X;
    for (const [k, { net }] of netlist.inputs.entries())
      nets[net] = this.at(netlist.pinNet.length + k, inputs[k]);
    for (const { net, value } of netlist.ties) nets[net] = value;
    for (const net of netlist.netOrder) {
      const drivers = this.drivers[net];
      if (drivers[0]?.output.enable) {
        const [high, low] = [(value) => value, NOT].map((turn) =>
          drivers
            .map(({ cell, output }) =>
              AND(this.value(cell, output.enable), turn(this.value(cell, output.logic))),
            )
            .reduce(OR),
        );
        nets[net] = choose(high, choose(low, X, 1), choose(low, 0, nets[net]));
      } else if (drivers[0]) nets[net] = this.value(drivers[0].cell, drivers[0].output.logic);
      for (const { site } of drivers) nets[net] = this.at(site, nets[net]);
    }
  }

  /** What a bit's set and reset make of `value`. */
  overridden({ cell, clear, preset, both = X }, value) {
    const set = preset ? this.value(cell, preset) : 0;
    return choose(clear ? this.value(cell, clear) : 0, choose(set, both, 0), choose(set, 1, value));
  }

  cycle(inputs) {
    const { netlist, stored, state } = this;
    // Sets and resets act at once, and may ripple on from one flip-flop to the next.
    for (let shown = state, settled = false; !settled; ) {
      this.shown = shown;
      this.settle(inputs);
      shown = stored.map((bit, k) => this.overridden(bit, state[k]));
      settled = shown.every((value, k) => value === this.shown[k]);
    }
    const firstOutput = netlist.pinNet.length + netlist.inputs.length;
    const outputs = netlist.outputs.map(({ net, inverted }, k) =>
      this.at(firstOutput + k, inverted ? NOT(this.nets[net]) : this.nets[net]),
    );
    this.shown = state;
    this.state = stored.map((bit, k) => {
      const pulsed = bit.clock ? XOR(this.value(bit.cell, bit.clock), Number(bit.idle === 1)) : 1;
      return this.overridden(bit, choose(pulsed, this.value(bit.cell, bit.next), state[k]));
    });
    return { outputs, state: this.state };
  }

  /** For each pattern, the outputs and the next state. A clock net has no edges at either stuck value, and is never slow. */
  run(rows, fault) {
    this.stuckSite = fault ? this.sites.get(fault.site) : -1;
    const stopped = this.stoppedAt[this.stuckSite];
    let before = null;
    const slow = (join) => (value) =>
      before === null || stopped !== undefined ? value : join(value, before);
    this.inject = { sa0: () => stopped ?? 0, sa1: () => stopped ?? 1, str: slow(AND), stf: slow(OR) }[
      fault?.type
    ];
    return rows.map((row, cycle) => {
      before = cycle % this.segmentLength === 0 ? null : this.driven;
      if (cycle % this.segmentLength === 0) this.state = this.initial;
      return this.cycle(Array.from(row, (char) => '01X'.indexOf(char)));
    });
  }

  /** The fault-free outputs, as text. */
  responses(rows) {
    return this.run(rows).map(({ outputs }) => outputs.map((value) => '01X'[value]).join(''));
  }

  /**
   * For each of `faults` (`{site, type}`): its `row` of the table, its `failures` as `[pattern, output]`, whether it is
   * only `possible`, and its `set` in the split: `A`, `B` or none. `strobes` has a 1 for each output that is looked at.
   */
  grade(rows, faults, strobes) {
    const good = this.run(rows);
    const kept = (cycle) => cycle + 1 < rows.length && (cycle + 1) % this.segmentLength !== 0;
    return faults.map((fault) => {
      const faulty = this.run(rows, fault);
      const failures = [];
      let blurred = false;
      faulty.forEach(({ outputs }, cycle) => {
        good[cycle].outputs.forEach((expected, output) => {
          if (expected === X || strobes?.[cycle][output] === '0') return;
          if (outputs[output] === X) blurred = true;
          else if (outputs[output] !== expected) failures.push([cycle, output]);
        });
      });
      const failing = new Set(failures.map(([cycle]) => cycle));
      const row = rows.map((_, cycle) => Number(failing.has(cycle))).join('');
      const first = row.indexOf('1');
      const disturbed = faulty.findIndex(
        ({ state }, cycle) => kept(cycle) && state.some((value, k) => value !== good[cycle].state[k]),
      );
      const set =
        first >= 0 && (disturbed < 0 || first <= disturbed) ? 'A' : disturbed >= 0 ? 'B' : undefined;
      return { row, failures, possible: blurred && first < 0, set };
    });
  }
}
