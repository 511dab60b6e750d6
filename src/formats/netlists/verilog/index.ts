/** Structural Verilog: parsed, elaborated module by module, then flattened. */
import { FaultlineError, inputError, limitError } from '../../../common/errors.ts';
import { listSome, plural } from '../../../common/wording.ts';
import { NetlistBuilder } from '../../../netlist/builder.ts';
import { CellLookup } from '../../../netlist/cell-lookup.ts';
import { openClockGates } from '../../../netlist/clock-gates.ts';
import type { NetlistFormat } from '../options.ts';
import { Assembly } from './build.ts';
import { Design } from './design.ts';
import { FlatDesign } from './flatten.ts';
import { linkLibraries } from './library.ts';
import { looksLikeVerilog, parseVerilog } from './parse.ts';
import type { Template } from './template.ts';
import { chooseTop } from './top.ts';

/** The most entries that a `Set` of cell names can hold. */
const MAX_CELLS = 2 ** 24 - 1;
/** Module boundaries repeat nets, but no real design has this many for each cell. */
const MAX_NETS_PER_CELL = 32;

export const verilog: NetlistFormat = {
  name: 'verilog',
  recognises: ({ text }) => looksLikeVerilog(text),
  read({ text }, options) {
    const lookup = new CellLookup(linkLibraries(options.libraries ?? []));
    let name = options.top ?? 'TOP';
    try {
      const source = parseVerilog(text);
      const { top, unused } = chooseTop(source.modules, options.top);
      name = top.name;
      const design = new Design(source, lookup);
      if (unused.length > 0) design.warn(`${name} is taken as the top module, not ${listSome(unused)}.`);
      const template = design.template(top);
      checkSize(template, text.length, options.maxGates);

      const flat = new FlatDesign(template);
      flat.forEachLeaf((part) => {
        if (part.kind === 'box') lookup.addMissing(part.box.name, part.line, part.box.reason);
      });
      const builder = new NetlistBuilder(options);
      for (const warning of [...design.warnings, ...lookup.finish(options)]) builder.warn(warning);
      new Assembly(flat, builder).run();
      return openClockGates(builder.finish(name));
    } catch (error) {
      throw error instanceof FaultlineError && error.code === 'not-structural'
        ? withRemedy(error, name)
        : error;
    }
  },
};

function checkSize({ size }: Template, fileLength: number, maxGates = MAX_CELLS): void {
  const limit = Math.min(maxGates, MAX_CELLS);
  if (size.cells > limit) {
    throw limitError('too-many-gates', `Flattened, the netlist has more than ${plural(limit, 'gate')}.`);
  }
  if (size.nets > 1_000_000 + fileLength + MAX_NETS_PER_CELL * size.cells) {
    throw inputError(
      'too-wide',
      `The hierarchy repeats modules that hold nets but hardly any cells. Flatten it.`,
    );
  }
}

function withRemedy({ code, message, line }: FaultlineError, top: string): FaultlineError {
  const script = `read_verilog -sv design.v; synth -flatten -top ${top}; write_verilog -noexpr -noattr netlist.v`;
  return inputError(code, `${message} Synthesise it first: yosys -p '${script}'`, line);
}
