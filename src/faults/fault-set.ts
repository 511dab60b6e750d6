import type { Logic } from '../netlist/logic.ts';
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
  conditional?: (ConditionalFault | undefined)[];
}

/** A fault that flips a site only while a condition holds. Its code gives just the site that it is listed under. */
export interface ConditionalFault {
  /** Its `type` in results, such as `sa0`, `A/Q` or `wired-and:n12`. */
  type: string;
  /**
   * Each flips `site` under the patterns for which `when`, over fault-free nets, is known to be true.
   * No pattern may meet two of them: tracing is exact for one wrong line at a time.
   */
  effects: { site: number; when: Logic }[];
  /** Its probability, for weighted coverage. */
  weight?: number;
}

export const faultCode = (site: number, value: number): number => 2 * site + value;
export const siteOfCode = (code: number): number => code >> 1;
export const valueOfCode = (code: number): 0 | 1 => (code & 1) as 0 | 1;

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
