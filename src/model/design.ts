import type { Netlist } from '../netlist/netlist.ts';
import { compileModel } from './compile.ts';
import { type Model, regionCount } from './model.ts';

export { modelBytes } from './model.ts';

/** A netlist with its compiled model. */
export interface Design {
  netlist: Netlist;
  model: Model;
}

export interface DesignCounts {
  inputs: number;
  outputs: number;
  flipFlops: number;
  /** The cells that store nothing. */
  gates: number;
  levels: number;
  regions: number;
}

export function compileDesign(netlist: Netlist): Design {
  return { netlist, model: compileModel(netlist) };
}

export function designCounts({ netlist, model }: Design): DesignCounts {
  return {
    inputs: netlist.inputs.length,
    outputs: netlist.outputs.length,
    flipFlops: model.sources.length - model.inputCount,
    gates: netlist.cellType.filter((type) => netlist.types[type].storage.length === 0).length,
    levels: model.levels,
    regions: regionCount(model),
  };
}
