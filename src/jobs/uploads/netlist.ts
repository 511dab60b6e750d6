import { countFaults } from '../../faults/lists.ts';
import { readNetlist } from '../../formats/netlists/index.ts';
import type { NetlistOptions } from '../../formats/netlists/options.ts';
import { compileDesign, type Design, designCounts } from '../../model/design.ts';
import type { UploadKind } from './kind.ts';

type Options = Pick<NetlistOptions, 'name' | 'top' | 'blackBox'> & {
  /** The ids of uploaded libraries, searched in order. */
  libraries?: string[];
};

export const netlist: UploadKind<Design, Options> = {
  noun: 'netlist',

  needs: ({ libraries = [] }) => libraries.map((id) => ({ kind: 'library', id })),

  read(file, options, inputs) {
    const libraries = options.libraries?.map((id) => inputs.upload('library', id));
    const { format, netlist } = readNetlist(file, {
      ...options,
      libraries,
      maxGates: inputs.limits.maxGates,
    });
    return { format, content: compileDesign(netlist) };
  },

  describe: (design) => ({
    name: design.netlist.name,
    counts: designCounts(design),
    faults: countFaults(design.netlist),
    warnings: design.netlist.warnings,
  }),
};
