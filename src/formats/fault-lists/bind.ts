import { inputError, requestError } from '../../common/errors.ts';
import { listSome, plural, quote } from '../../common/wording.ts';
import { type FaultModel, type FaultSet, faultCode } from '../../faults/fault-set.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { FaultListFile, ListedFault } from './fault-list.ts';
import { NetSites } from './net-sites.ts';
import { PinSites } from './pin-sites.ts';

const spelling = ({ site, into }: ListedFault): string => quote(into ? `${site}->${into}` : site);

/** The faults of a list in a netlist, in the file's order. `id` becomes the set's `list`. */
export function bindFaultList(
  netlist: Netlist,
  faultList: FaultListFile,
  { id, model }: { id: string; model: FaultModel },
): { faults: FaultSet; warnings: string[] } {
  const warnings = checkModel(faultList, model);
  const pins = new PinSites(netlist);
  const nets = faultList.naming === 'nets' ? new NetSites(netlist, pins) : undefined;
  const find = ({ site, into }: ListedFault, loosely: boolean): number[] =>
    nets ? nets.find(site, into, loosely) : pins.find(site, loosely);

  const taken = new Uint8Array(2 * sitesOf(netlist).count);
  const codes: number[] = [];
  const unknown: ListedFault[] = [];
  const repeated: ListedFault[] = [];
  const respelled: string[] = [];
  for (const fault of faultList.faults) {
    const exact = find(fault, false);
    const sites = exact.length > 0 ? exact : find(fault, true);
    // A name that fits several sites means the next of them each time that it is listed.
    const site = sites.find((candidate) => !taken[faultCode(candidate, fault.value)]);
    if (site === undefined) {
      (sites.length > 0 ? repeated : unknown).push(fault);
      continue;
    }
    if (exact.length === 0) respelled.push(`${spelling(fault)} as ${siteName(netlist, site)}`);
    taken[faultCode(site, fault.value)] = 1;
    codes.push(faultCode(site, fault.value));
  }

  if (unknown.length > 0) throw unknownSites(unknown, faultList.count);
  if (respelled.length > 0) {
    const examples = listSome([...new Set(respelled)], 3);
    warnings.push(`Some sites match only if case and punctuation are ignored: ${examples}.`);
  }
  if (repeated.length > 0) {
    const lines = listSome([...new Set(repeated.map(({ line }) => String(line)))]);
    warnings.push(`${plural(repeated.length, 'fault')} listed again, and graded once: line ${lines}.`);
  }
  return { faults: { model, list: id, codes: new Int32Array(codes) }, warnings };
}

function checkModel({ faults }: FaultListFile, model: FaultModel): string[] {
  if (model !== 'stuck-at' && model !== 'transition') {
    throw requestError(
      'fault-model-mismatch',
      `An uploaded fault list cannot be graded under the ${model} model.`,
    );
  }
  const other = faults.find((fault) => (fault.model ?? model) !== model);
  if (!other) return [];
  if (model === 'transition') {
    return ['The list names stuck-at faults: sa0 is graded as slow to rise, and sa1 as slow to fall.'];
  }
  const detail = 'The list names transition faults. Set faultModel to "transition", or send a stuck-at list.';
  throw inputError('fault-model-mismatch', detail, other.line);
}

function unknownSites(unknown: ListedFault[], count: number): Error {
  const names = listSome([...new Set(unknown.map(spelling))]);
  const detail = `The netlist has no site for ${unknown.length} of the list's ${plural(count, 'fault')}: ${names}. Is the list for this netlist?`;
  return inputError('unknown-site', detail, unknown[0].line);
}
