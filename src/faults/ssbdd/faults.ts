import { requestError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import { and, input, not, substitute } from '../../netlist/logic.ts';
import { type Netlist, outputIndex, typeOf } from '../../netlist/netlist.ts';
import { type ConditionalFault, type FaultModel, type FaultSet, faultCode } from '../fault-set.ts';
import { siteName, sitesOf } from '../sites.ts';
import { graphsOf } from './graphs.ts';
import { networkOf } from './network.ts';
import { type Operand, rewrite } from './rewrite.ts';

/**
 * The `ssbdd` list: each node's variable stuck at 0, then at 1. A node that is one of several uses of a pin, as in
 * an XOR, is listed under that pin, and flips the cell's output when it is excited and its own path is sensitised.
 */
export function ssbddFaults(netlist: Netlist, model: FaultModel = 'stuck-at'): FaultSet {
  const network = networkOf(netlist);
  const { ssbdd, nodeOperand, nodeGate } = graphsOf(network, 'region');
  const { firstOutput } = sitesOf(netlist);
  const types = model === 'transition' ? ['str', 'stf'] : ['sa0', 'sa1'];
  const codes = new Int32Array(2 * ssbdd.nodeSite.length);
  const usesAt = new Map<number, Operand[]>();
  let conditional: (ConditionalFault | undefined)[] | undefined;

  for (const [node, site] of ssbdd.nodeSite.entries()) {
    // The site of an inverted output lies after the inversion.
    const flip = site >= firstOutput && netlist.outputs[site - firstOutput].inverted ? 1 : 0;
    codes[2 * node] = faultCode(site, flip);
    codes[2 * node + 1] = faultCode(site, flip ^ 1);
    const use = nodeOperand[node] < 0 ? -1 : network.operandUse[nodeOperand[node]];
    if (use < 0) continue;

    const output = network.site[nodeGate[node]];
    const uses = usesAt.get(output) ?? operandsBehind(netlist, output);
    usesAt.set(output, uses);
    const { from, line, sensitised } = uses[use];
    // A launch is checked at a fault's site, and a line within a cell has none.
    if (model === 'transition' && from === 'gate') {
      const detail = `The ssbdd list has nodes on lines within the cell of ${quote(siteName(netlist, output))}, which have no transition faults. Use the pins or collapsed list.`;
      throw requestError('unsupported-fault-list', detail);
    }
    const path = sensitised();
    conditional ??= new Array(codes.length).fill(undefined);
    for (const [value, excited] of [line, not(line)].entries()) {
      const effects = [{ site: output, when: and([excited, ...path]) }];
      conditional[2 * node + value] = { type: types[value], effects };
    }
  }
  return conditional ? { model, list: 'ssbdd', codes, conditional } : { model, list: 'ssbdd', codes };
}

/** The operands of the gates behind a cell's output site, with their conditions over nets. */
function operandsBehind(netlist: Netlist, site: number): Operand[] {
  const pin = sitesOf(netlist).pin[site];
  const cell = netlist.pinCell[pin];
  const { logic } = typeOf(netlist, cell).outputs[outputIndex(netlist, pin)];
  const overNets = substitute(logic, ({ index }) => input(netlist.pinNet[netlist.pinStart[cell] + index]));
  return rewrite(overNets).flatMap(({ operands }) => operands);
}
