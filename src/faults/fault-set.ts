import { input, type Logic, substitute } from '../netlist/logic.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { siteName, sitesOf } from './sites.ts';

export type FaultModel = 'stuck-at' | 'transition' | 'defect';

/**
 * The faults that a job grades. A fault is coded as `2 * site + value`: the site holds that value when it
 * should not. A slow-to-rise site is held at 0, a slow-to-fall one at 1.
 */
export interface FaultSet {
  model: FaultModel;
  /** `pins`, `collapsed`, `ssbdd`, or the id of an uploaded list. */
  list: string;
  /** A code for each fault. */
  codes: Int32Array;
  /** By fault, for those that are more than their code. */
  conditional?: (ConditionalFault | CellFault | undefined)[];
  /** With cell faults: for each site, its net. */
  siteNets?: Int32Array;
  /** The defects that were asked for and cannot be graded exactly. They are in no total. */
  notSimulated?: NotSimulated[];
}

/** Flips `site` under the patterns for which `when`, over fault-free nets, is known to be true. */
export interface Effect {
  site: number;
  when: Logic;
}

/** A fault that flips a site only while a condition holds. Its code gives just the site that it is listed under. */
export interface ConditionalFault {
  /** Its `type` in results, such as `sa0`, `A/Q` or `wired-and:n12`. */
  type: string;
  /** No pattern may meet two of them: tracing is exact for one wrong line at a time. */
  effects: Effect[];
  /** Its probability, for weighted coverage. */
  weight?: number;
}

/** A defect of a cell type. Its instances share the object, as a design can have millions. */
export interface CellFault extends Omit<ConditionalFault, 'effects'> {
  /** Its effects, where `site` and each input of `when` is a site, counted from that of the fault's code. */
  local: Effect[];
  /** No input vector of the cell exposes it. */
  gateRedundant: boolean;
}

export const NOT_SIMULATED = [
  'feedback',
  'no-driver',
  'several-outputs',
  'unsupported-cell',
  'dynamic',
] as const;

export interface NotSimulated {
  /** A net, or a cell type. */
  site: string;
  type: string;
  reason: (typeof NOT_SIMULATED)[number];
  /** The instances of the cell type; 1 for a bridge. */
  count: number;
  /** In the defect file. */
  line: number;
}

export const faultCode = (site: number, value: number): number => 2 * site + value;
export const siteOfCode = (code: number): number => code >> 1;
export const valueOfCode = (code: number): 0 | 1 => (code & 1) as 0 | 1;

/** The effects of a fault, if it is more than its code. */
export function effectsOf({ codes, conditional, siteNets }: FaultSet, index: number): Effect[] | undefined {
  const fault = conditional?.[index];
  if (!fault || 'effects' in fault) return fault?.effects;
  return fault.local.map(
    (effect) => new PlacedEffect(effect, siteOfCode(codes[index]), siteNets as Int32Array),
  );
}

/** Most callers want only the site, so the condition is made when it is read. */
class PlacedEffect implements Effect {
  readonly site: number;
  private readonly local: Effect;
  private readonly siteNets: Int32Array;

  constructor(local: Effect, origin: number, siteNets: Int32Array) {
    this.site = origin + local.site;
    this.local = local;
    this.siteNets = siteNets;
  }

  get when(): Logic {
    return substitute(this.local.when, ({ index }) =>
      input(this.siteNets[this.site - this.local.site + index]),
    );
  }
}

/** The `pins` list: both types on every site, so a fault's index is its code. */
export function pinFaults(netlist: Netlist, model: FaultModel = 'stuck-at'): FaultSet {
  const codes = new Int32Array(2 * sitesOf(netlist).count);
  for (let code = 0; code < codes.length; code++) codes[code] = code;
  return { model, list: 'pins', codes };
}

/** The listed faults of a set, in the order listed. */
export function pickFaults(faults: FaultSet, indexes: ArrayLike<number>): FaultSet {
  const { codes, conditional } = faults;
  return {
    ...faults,
    codes: Int32Array.from(indexes, (index) => codes[index]),
    conditional: conditional && Array.from(indexes, (index) => conditional[index]),
  };
}

/** A fault as results name it. */
export interface FaultName {
  index: number;
  site: string;
  type: string;
}

export function faultName(netlist: Netlist, faults: FaultSet, index: number): FaultName {
  const code = faults.codes[index];
  const types = faults.model === 'transition' ? ['str', 'stf'] : ['sa0', 'sa1'];
  const type = faults.conditional?.[index]?.type ?? types[valueOfCode(code)];
  return { index, site: siteName(netlist, siteOfCode(code)), type };
}
