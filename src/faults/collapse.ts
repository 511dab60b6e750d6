import { IntList } from '../common/arrays.ts';
import type { CellType } from '../netlist/cell-type.ts';
import { type Logic, leavesOf } from '../netlist/logic.ts';
import { type Netlist, outputIndex } from '../netlist/netlist.ts';
import { type FaultModel, type FaultSet, faultCode } from './fault-set.ts';
import { sitesOf } from './sites.ts';

/**
 * For each fault code, the code that stands for its structural equivalence class: the one nearest the outputs.
 * Transitions are equivalent only along wires, buffers and inverters: a gate's output can change without
 * the input in question changing.
 */
export function equivalenceClasses(netlist: Netlist, model: FaultModel = 'stuck-at'): Int32Array {
  const sites = sitesOf(netlist);
  const next = new Int32Array(2 * sites.count);
  for (let code = 0; code < next.length; code++) next[code] = code;

  linkWires(netlist, next);
  const rules = netlist.types.map((type) =>
    model === 'transition' && type.inputs.length > 1 ? [] : cellRules(type),
  );
  for (let cell = 0; cell < netlist.cellType.length; cell++) {
    const first = netlist.pinStart[cell];
    for (const { from, to } of rules[netlist.cellType[cell]]) {
      const fromSite = sites.ofPin[first + (from >> 1)];
      const toSite = sites.ofPin[first + (to >> 1)];
      if (fromSite >= 0 && toSite >= 0) next[faultCode(fromSite, from & 1)] = faultCode(toSite, to & 1);
    }
  }

  for (let code = 0; code < next.length; code++) {
    let end = code;
    while (next[end] !== end) end = next[end];
    for (let at = code; at !== end; ) {
      const following = next[at];
      next[at] = end;
      at = following;
    }
  }
  return next;
}

/** The `collapsed` list: one fault for each class. */
export function collapsedFaults(netlist: Netlist, model: FaultModel = 'stuck-at'): FaultSet {
  const classes = equivalenceClasses(netlist, model);
  const codes = new IntList();
  for (let code = 0; code < classes.length; code++) if (classes[code] === code) codes.add(code);
  return { model, list: 'collapsed', codes: codes.view().slice() };
}

/** Links the driver of each net that has one driver and one reader to that reader. */
function linkWires(netlist: Netlist, next: Int32Array): void {
  const sites = sitesOf(netlist);
  const [NONE, SEVERAL] = [-1, -2];
  const driver = new Int32Array(netlist.netNames.length).fill(NONE);
  const reader = driver.slice();
  for (let site = 0; site < sites.count; site++) {
    const pin = sites.pin[site];
    const ends = (pin < 0 ? site < netlist.inputs.length : outputIndex(netlist, pin) >= 0) ? driver : reader;
    ends[sites.net[site]] = ends[sites.net[site]] === NONE ? site : SEVERAL;
  }
  for (let net = 0; net < driver.length; net++) {
    if (driver[net] < 0 || reader[net] < 0) continue;
    const output = reader[net] - sites.firstOutput;
    const flip = output >= 0 && netlist.outputs[output].inverted ? 1 : 0;
    next[faultCode(driver[net], 0)] = faultCode(reader[net], flip);
    next[faultCode(driver[net], 1)] = faultCode(reader[net], flip ^ 1);
  }
}

/** The equivalences within a cell, between faults coded as `2 * pin + value`. */
function cellRules({ inputs, outputs, storage }: CellType): { from: number; to: number }[] {
  if (storage.length > 0 || outputs.length !== 1 || outputs[0].enable) return [];
  const uses = new Int32Array(inputs.length);
  for (const pin of leavesOf(outputs[0].logic)) uses[pin]++;
  const rules: { from: number; to: number }[] = [];

  // `sameAs[v]` gathers the faults that equal this subexpression stuck at v.
  const visit = (logic: Logic, sameAs: number[][]): void => {
    if (logic.op === 'input' && uses[logic.index] === 1) {
      for (const value of [0, 1]) {
        const fault = faultCode(logic.index, value);
        if (sameAs[value].push(fault) > 1) rules.push({ from: fault, to: sameAs[value][0] });
      }
    } else if (logic.op === 'not') {
      visit(logic.of, [sameAs[1], sameAs[0]]);
    } else if ('of' in logic) {
      for (const operand of logic.of) {
        visit(operand, [logic.op === 'and' ? sameAs[0] : [], logic.op === 'or' ? sameAs[1] : []]);
      }
    }
  };
  visit(outputs[0].logic, [[faultCode(inputs.length, 0)], [faultCode(inputs.length, 1)]]);
  return rules;
}
