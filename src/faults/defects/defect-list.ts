import { IntList } from '../../common/arrays.ts';
import { plural } from '../../common/wording.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import {
  type CellFault,
  type ConditionalFault,
  type FaultSet,
  faultCode,
  type NotSimulated,
} from '../fault-set.ts';
import { sitesOf } from '../sites.ts';

/** Why a defect is not simulated, as it ends the sentence "Not simulated: 3 defects …". */
const REASONS: Record<NotSimulated['reason'], string> = {
  feedback: 'bridging a net to one in its own cone',
  'no-driver': 'changing a net that no pin drives',
  'several-outputs': 'making two outputs of a cell wrong at once',
  'unsupported-cell': 'in cells that store, float, give X or have over 12 inputs',
  dynamic: 'with tests that are not static vectors',
};

/** Gathers the defects of one netlist into a fault set. */
export class DefectList {
  readonly warnings: string[] = [];
  private readonly codes = new IntList();
  private readonly conditional: (ConditionalFault | CellFault)[] = [];
  private readonly notSimulated: NotSimulated[] = [];

  add(site: number, fault: ConditionalFault | CellFault): void {
    this.codes.add(faultCode(site, 0));
    this.conditional.push(fault);
  }

  omit(entry: NotSimulated): void {
    this.notSimulated.push(entry);
  }

  finish(netlist: Netlist, list: string): { faults: FaultSet; warnings: string[] } {
    const { conditional, notSimulated, warnings } = this;
    for (const [reason, cause] of Object.entries(REASONS)) {
      const count = notSimulated.reduce((sum, entry) => sum + (entry.reason === reason ? entry.count : 0), 0);
      if (count > 0) warnings.push(`Not simulated, and in no total: ${plural(count, 'defect')} ${cause}.`);
    }
    const unweighted = conditional.reduce((sum, { weight }) => sum + Number(weight === undefined), 0);
    if (unweighted > 0 && unweighted < conditional.length)
      warnings.push(`Weighted coverage leaves out ${plural(unweighted, 'defect')} with no probability.`);
    const codes = this.codes.view().slice();
    const siteNets = sitesOf(netlist).net;
    return { faults: { model: 'defect', list, codes, conditional, siteNets, notSimulated }, warnings };
  }
}
