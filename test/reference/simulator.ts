/**
 * The naive simulator that the engine is checked against. It injects one fault, evaluates every cell of the
 * netlist, and compares. It shares nothing with the model or the engine.
 *
 * A signal holds all patterns at once: bit p of `one` or of `zero` is set when pattern p makes it known.
 */
import { siteName } from '../../src/faults/sites.ts';
import { clockLevels } from '../../src/faults/stuck-clocks.ts';
import { findClocks } from '../../src/netlist/clocks.ts';

const NOT = ({ one, zero }) => ({ one: zero, zero: one });
const AND = (a, b) => ({ one: a.one & b.one, zero: a.zero | b.zero });
const OR = (a, b) => NOT(AND(NOT(a), NOT(b)));
const XOR = (a, b) => OR(AND(a, NOT(b)), AND(NOT(a), b));
const CONSTANT = [
  { one: 0n, zero: -1n },
  { one: -1n, zero: 0n },
  { one: 0n, zero: 0n },
];
const [ZERO, ONE, UNKNOWN] = CONSTANT;

/** `a` under the patterns of `mask`, and `b` under the others. */
const pick = (mask, a, b) => ({
  one: (mask & a.one) | (~mask & b.one),
  zero: (mask & a.zero) | (~mask & b.zero),
});

/** `select ? a : b`; if `select` is X, whatever the two agree on. */
const choose = (select, a, b) =>
  pick(select.one, a, pick(select.zero, b, { one: a.one & b.one, zero: a.zero & b.zero }));

function evaluate(logic, input, state) {
  if (logic.op === 'constant') return CONSTANT[logic.value];
  if (logic.op === 'input') return input(logic.index);
  if (logic.op === 'state') return state(logic.index);
  if (logic.op === 'not') return NOT(evaluate(logic.of, input, state));
  return logic.of
    .map((operand) => evaluate(operand, input, state))
    .reduce({ and: AND, or: OR, xor: XOR }[logic.op]);
}

/** Patterns such as `['01X', '110']` as a signal for each column. */
export function toSignals(rows, columns = rows[0].length) {
  const plane = (column, char) =>
    BigInt(
      `0b0${rows
        .map((row) => Number(row[column] === char))
        .reverse()
        .join('')}`,
    );
  return Array.from({ length: columns }, (_, column) => ({
    one: plane(column, '1'),
    zero: plane(column, '0'),
  }));
}

/** A mask of patterns as text, pattern 0 first. */
export const maskText = (mask, count) =>
  [...BigInt.asUintN(count, mask).toString(2).padStart(count, '0')].reverse().join('');

/** The reverse of `toSignals`. */
export function toRows(signals, count) {
  const planes = signals.map(({ one, zero }) => [maskText(one, count), maskText(zero, count)]);
  return Array.from({ length: count }, (_, p) =>
    planes.map(([one, zero]) => (one[p] === '1' ? '1' : zero[p] === '1' ? '0' : 'X')).join(''),
  );
}

/** The patterns under which two signals are both known and differ. */
export const differ = (a, b) => (a.one & b.zero) | (a.zero & b.one);

/** A fault for `frame`: the site named `site` holds `value` under the patterns of `mask`. A clock held for good stays idle. */
export const stuck = (site, value, mask = -1n) => ({
  [site]: (signal, idle = value) => pick(mask, CONSTANT[mask === -1n ? idle : value], signal),
});

/** A fault for `frame`: the site is inverted under the patterns of `mask`. */
export const flipped = (site, mask) => ({ [site]: (signal) => pick(mask, NOT(signal), signal) });

export class Reference {
  constructor(netlist) {
    this.netlist = netlist;
    this.idleLevel = findClocks(netlist).idleLevel;
    this.drivers = netlist.netNames.map(() => []);
    this.stored = [];
    this.idleAt = new Map(
      [...clockLevels(netlist)].flatMap((level, site) =>
        level > 1 ? [] : [[siteName(netlist, site), level]],
      ),
    );
    this.cells = netlist.cellNames.map((name, index) => {
      const type = netlist.types[netlist.cellType[index]];
      const nets = [...netlist.pinNet.slice(netlist.pinStart[index], netlist.pinStart[index + 1])];
      const sites = [...type.inputs, ...type.outputs.map((output) => output.name)].map(
        (pin) => `${name}/${pin}`,
      );
      const cell = { nets, sites, firstState: this.stored.length };
      for (const [bit, storage] of type.storage.entries()) this.stored.push({ cell, bit, storage });
      for (const [k, output] of type.outputs.entries()) {
        const pin = type.inputs.length + k;
        this.drivers[nets[pin]]?.push({ cell, output, site: sites[pin] });
      }
      return cell;
    });
  }

  /**
   * One frame. `columns` are the inputs, then the flip-flops; `fault` maps site names to what happens there.
   * Gives the observation points (outputs, then next states), and the values of nets and sites.
   */
  frame(columns, fault = {}) {
    const { netlist } = this;
    const sites = new Map();
    const at = (site, signal) =>
      sites.set(site, fault[site]?.(signal, this.idleAt.get(site)) ?? signal).get(site);
    const nets = netlist.netNames.map(() => UNKNOWN);
    const stateOf = (cell, bit) => columns[netlist.inputs.length + cell.firstState + bit];
    const pinOf = (cell, pin) => (cell.nets[pin] < 0 ? UNKNOWN : at(cell.sites[pin], nets[cell.nets[pin]]));
    const value = (cell, logic) =>
      evaluate(
        logic,
        (pin) => pinOf(cell, pin),
        (bit) => stateOf(cell, bit),
      );

    for (const [k, { name, net }] of netlist.inputs.entries()) nets[net] = at(`${name}/PI`, columns[k]);
    for (const { net, value } of netlist.ties) nets[net] = CONSTANT[value];
    for (const net of netlist.netOrder) {
      const drivers = this.drivers[net];
      if (drivers[0]?.output.enable) {
        const driven = (turn) =>
          drivers
            .map(({ cell, output }) => AND(value(cell, output.enable), turn(value(cell, output.logic))))
            .reduce(OR);
        const [high, low] = [driven((signal) => signal), driven(NOT)];
        nets[net] = {
          one: low.zero & (high.one | nets[net].one),
          zero: high.zero & (low.one | nets[net].zero),
        };
      } else if (drivers[0]) {
        nets[net] = value(drivers[0].cell, drivers[0].output.logic);
      }
      for (const { site } of drivers) nets[net] = at(site, nets[net]);
    }

    const outputs = netlist.outputs.map(({ name, net, inverted }) =>
      at(`${name}/PO`, inverted ? NOT(nets[net]) : nets[net]),
    );
    const next = this.stored.map(({ cell, bit, storage }, k) => {
      const pin = (logic, absent) => (logic ? value(cell, logic) : absent);
      let loads = pin(storage.clock, ONE);
      if (this.idleLevel[k] === 1) loads = storage.kind === 'latch' ? ONE : NOT(loads);
      const loaded = choose(loads, value(cell, storage.next), stateOf(cell, bit));
      const preset = pin(storage.preset, ZERO);
      return choose(
        pin(storage.clear, ZERO),
        choose(preset, CONSTANT[storage.both ?? 2], ZERO),
        choose(preset, ONE, loaded),
      );
    });
    return { points: [...outputs, ...next], outputs, next, nets, sites };
  }

  /** The fault-free observation points for patterns given as text. */
  responses(rows) {
    return toRows(this.frame(toSignals(rows)).points, rows.length);
  }

  /** For each observation point, the patterns under which `fault` shows there. */
  failures(columns, fault, good = this.frame(columns)) {
    return this.frame(columns, fault).points.map((signal, point) => differ(signal, good.points[point]));
  }

  /**
   * A row such as `0100…` for each of `faults`, which are `{site, type}` as results name them.
   * `strobes` has a row for each pattern, with a 1 for each observation point that is looked at.
   * `launch` has the inputs of a first frame, for launch on capture.
   */
  table(rows, faults, { strobes, launch } = {}) {
    let columns = toSignals(rows);
    let before = this.frame(columns.map(({ one, zero }) => ({ one: one << 1n, zero: zero << 1n })));
    let counted = faults.some(({ type }) => type.startsWith('st')) ? ~1n : -1n;
    if (launch) {
      const inputs = this.netlist.inputs.length;
      before = this.frame([...toSignals(launch, inputs), ...columns.slice(inputs)]);
      columns = [...columns.slice(0, inputs), ...before.next];
      counted = -1n;
    }
    const good = this.frame(columns);
    const looked = strobes && toSignals(strobes);
    return faults.map(({ site, type }) => {
      const was = before.sites.get(site) ?? UNKNOWN;
      const [value, mask] = { sa0: [0, -1n], sa1: [1, -1n], str: [0, was.zero], stf: [1, was.one] }[type];
      const failures = this.failures(columns, stuck(site, value, mask), good);
      const detected = failures.reduce((all, mask, point) => all | (mask & (looked?.[point].one ?? -1n)), 0n);
      return maskText(detected & counted, rows.length);
    });
  }
}
