/** Berkeley's BLIF, with the extensions that Yosys and ABC write. The first model is the top. */
import { inputError } from '../../../common/errors.ts';
import { listSome, quote } from '../../../common/wording.ts';
import { OPEN } from '../../../netlist/netlist.ts';
import { firstStatement } from '../../text.ts';
import { type Direction, Elaborator, flatten, type Module } from '../hierarchy.ts';
import { LibraryCells } from '../library-cells.ts';
import type { NetlistFormat } from '../options.ts';
import { type BlifFile, ModelReader } from './model.ts';
import { type Model, parseBlif } from './parse.ts';

export const blif: NetlistFormat = {
  name: 'blif',
  recognises: ({ text }) =>
    /^\.(?:model|inputs|outputs|names|latch|clock|search)\b/i.test(firstStatement(text, '#')),
  read({ text }, options) {
    const warnings = new Set<string>();
    const models = byName(parseBlif(text, options.name ?? 'circuit', (warning) => warnings.add(warning)));
    const file: BlifFile = {
      models,
      elaborator: new Elaborator<Model>((model, module) => new ModelReader(file, module).read(model)),
      cells: new LibraryCells(options),
      covers: new Map(),
      warnings,
    };
    const model = topOf(models, options.top);
    const top = file.elaborator.moduleOf(model);
    const keywords = new Set(model.statements.map(({ keyword }) => keyword));
    if (keywords.has('.end_kiss') && top.parts.length === 0) {
      throw inputError('not-structural', 'The model is a state table with no logic. Synthesise it first.');
    }
    for (const direction of ['input', 'output'] as const) {
      const isDeclared = keywords.has(`.${direction}s`) || keywords.has(`.${direction}`);
      const inferred = isDeclared ? [] : inferPorts(top, direction);
      if (inferred.length > 0)
        warnings.add(`The model has no .${direction}s, so these are: ${listSome(inferred)}.`);
    }
    return flatten(top, options, [...warnings, ...file.cells.finish()]);
  },
};

function byName(models: Model[]): Map<string, Model> {
  const named = new Map<string, Model>();
  for (const model of models) {
    if (named.has(model.name)) {
      const detail = `Two models are named ${quote(model.name)}, or something follows an .end. Rename or remove it.`;
      throw inputError('duplicate-name', detail, model.statements[0].line);
    }
    named.set(model.name, model);
  }
  return named;
}

function topOf(models: Map<string, Model>, name: string | undefined): Model {
  const candidates = [...models.values()].filter((model) => !model.isBlackBox);
  const top = candidates.find((model) => name === undefined || model.name === name);
  if (top) return top;
  const names = listSome(candidates.map((model) => model.name)) || 'none';
  throw inputError('unknown-top', `The file has no model ${quote(name ?? 'with logic')}. It has: ${names}.`);
}

/** Adds as ports the nets that nothing drives, or that nothing reads, and returns their names. */
function inferPorts(module: Module, direction: Direction): string[] {
  // For inputs, whatever drives a net rules it out; for outputs, whatever reads it.
  const ruledOut = new Set(module.ports.map(({ net }) => net));
  for (const { net } of module.ties) ruledOut.add(net);
  for (const [from, to] of module.joins) ruledOut.add(direction === 'input' ? to : from);
  const opposites = new Map<Module, Set<number>>();
  for (const part of module.parts) {
    if ('type' in part) {
      const width = part.type.inputs.length;
      const nets = direction === 'input' ? part.nets.slice(width) : part.nets.slice(0, width);
      for (const net of nets) if (net !== OPEN) ruledOut.add(net);
    } else {
      const opposite =
        opposites.get(part.module) ??
        new Set(part.module.ports.flatMap((port) => (port.direction === direction ? [] : port.net)));
      opposites.set(part.module, opposite);
      for (const [inside, outside] of part.connections) if (opposite.has(inside)) ruledOut.add(outside);
    }
  }
  const ports = module.netNames.flatMap((name, net) => (ruledOut.has(net) ? [] : { name, direction, net }));
  module.ports = module.ports.concat(ports);
  return ports.map(({ name }) => name);
}
