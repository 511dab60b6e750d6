import type { Library } from '../../netlist/library.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Format } from '../format.ts';

export interface NetlistOptions {
  /** The design's name, for a format that gives none. */
  name?: string;
  /** The top module, where the file leaves a choice. */
  top?: string;
  /** Searched in order. */
  libraries?: readonly Library[];
  /** Give unknown cells outputs of X instead of refusing the netlist. */
  blackBox?: boolean;
  /** The most cells that the netlist may have once flattened. */
  maxGates?: number;
}

export type NetlistFormat = Format<Netlist, NetlistOptions>;
