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
/** Several times the weight of a cell in a deep hierarchy. */
const MAX_WEIGHT_PER_CELL = 200;
const MAX_WEIGHT = 2 ** 28;

export const verilog: NetlistFormat = {
  name: 'verilog',
  recognises: ({ text }) => looksLikeVerilog(text),
  read({ text }, options) {
    const lookup = new CellLookup(linkLibraries(options.libraries ?? []));
    const { name, template, warnings } = elaborateTop(text, lookup, options.top);
    checkSize(template, text.length, options.maxGates);
    const flat = new FlatDesign(template);
    flat.forEachLeaf((part) => {
      if (part.kind === 'box') lookup.addMissing(part.box.name, part.line, part.box.reason);
    });
    const builder = new NetlistBuilder(options);
    for (const warning of [...warnings, ...lookup.finish(options)]) builder.warn(warning);
    new Assembly(flat, builder).run();
    const instances = flat.frames.slice(1).map(({ prefix }) => prefix);
    return { ...openClockGates(builder.finish(name)), verilog: { buses: template.buses, instances } };
  },
};

/** Nothing that it returns holds on to the syntax tree, which is as large as the netlist. */
function elaborateTop(
  text: string,
  lookup: CellLookup,
  wanted?: string,
): { name: string; template: Template; warnings: string[] } {
  let name = wanted;
  try {
    const source = parseVerilog(text);
    const { top, unused } = chooseTop(source.modules, wanted);
    name = top.name;
    const design = new Design(source, lookup);
    if (unused.length > 0) design.warn(`${name} is taken as the top module, not ${listSome(unused)}.`);
    return { name, template: design.template(top), warnings: [...design.warnings] };
  } catch (error) {
    throw error instanceof FaultlineError && error.code === 'not-structural'
      ? withRemedy(error, name)
      : error;
  }
}

function checkSize({ size }: Template, fileLength: number, maxGates = MAX_CELLS): void {
  const limit = Math.min(maxGates, MAX_CELLS);
  if (size.cells > limit) {
    throw limitError('too-many-gates', `Flattened, the netlist has more than ${plural(limit, 'gate')}.`);
  }
  if (size.weight > Math.min(MAX_WEIGHT, 4_000_000 + fileLength + MAX_WEIGHT_PER_CELL * size.cells)) {
    throw inputError(
      'too-wide',
      'Flattened, the hierarchy has far more nets and instances than its cells can use. Remove the empty modules.',
    );
  }
}

function withRemedy({ code, message, line }: FaultlineError, top?: string): FaultlineError {
  const choice = top && /^\w+$/.test(top) ? `-top ${top}` : '-auto-top';
  const script = `read_verilog -sv design.v; synth -flatten ${choice}; write_verilog -noexpr -noattr netlist.v`;
  return inputError(code, `${message} Synthesise it first: yosys -p '${script}'`, line);
}
