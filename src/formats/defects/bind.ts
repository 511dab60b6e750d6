/** A defect file meets a netlist. */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import { addBridges, type PlacedBridge } from '../../faults/defects/bridges.ts';
import { addCellDefects } from '../../faults/defects/cells.ts';
import type { Bridge, Condition, DefectFile } from '../../faults/defects/defect-file.ts';
import { DefectList } from '../../faults/defects/defect-list.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { and, not, substitute } from '../../netlist/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Names } from './names.ts';

/** The cell defects, instance by instance, then the bridges, then the conditions. `id` becomes the set's `list`. */
export function bindDefects(
  netlist: Netlist,
  file: DefectFile,
  id: string,
): { faults: FaultSet; warnings: string[] } {
  const list = new DefectList();
  const names = new Names(netlist);
  addCellDefects(list, netlist, file.cells);
  addBridges(
    list,
    netlist,
    names.nets,
    file.bridges.map((bridge) => placed(bridge, names)),
  );
  addConditions(list, file.conditions, names);
  const { faults, warnings } = list.finish(netlist, id);
  return { faults, warnings: file.warnings.concat(warnings) };
}

function placed(bridge: Bridge, names: Names): PlacedBridge {
  const nets = bridge.nets.map((name) => names.net(name, bridge.line));
  if (nets[0] !== nets[1]) return { ...bridge, nets };
  const [a, b] = bridge.nets.map((name) => quote(name));
  throw inputError('bad-bridge', `${a} and ${b} are the same net. A bridge joins two.`, bridge.line);
}

function addConditions(list: DefectList, conditions: Condition[], names: Names): void {
  const lines = new Map<string, number>();
  for (const { site: siteName, value, when, name, probability, line } of conditions) {
    const site = names.site(siteName, line);
    const earlier = lines.get(`${site} ${name}`);
    if (earlier !== undefined) {
      const detail = `Line ${earlier} has the defect ${quote(name)} at ${quote(siteName)} already. Join their conditions with |, or name them apart.`;
      throw inputError('duplicate-defect', detail, line);
    }
    lines.set(`${site} ${name}`, line);
    const operands = when.names.map((operand) => names.value(operand, line));
    const holds = substitute(when.logic, ({ index }) => operands[index]);
    const good = names.valueAt(site);
    const wrong = value === 'flip' ? holds : and([holds, value ? not(good) : good]);
    list.add(site, { type: name, effects: [{ site, when: wrong }], weight: probability });
  }
}
