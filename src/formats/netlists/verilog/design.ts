import { FaultlineError, inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import type { CellLookup } from '../../../netlist/cell-lookup.ts';
import type { CellType } from '../../../netlist/cell-type.ts';
import { hasNoLogic, type LibraryCell, supplyLevel } from '../../../netlist/library.ts';
import type { Budget } from '../../budget.ts';
import { bindCell } from './binding.ts';
import { modelledCell } from './cell-model.ts';
import type { Parameters } from './constants.ts';
import { elaborate } from './elaborate.ts';
import type { Source } from './parse.ts';
import { atpgCell, iscasFlipFlop, PRIMITIVES, primitiveCell } from './primitives.ts';
import { type Module, rtlError, type Shape } from './syntax.ts';
import type { Box, Target, Template } from './template.ts';
import { udpCell } from './udp.ts';

const MAX_HIERARCHY_DEPTH = 100;

/** The modules of a file: what each instance stands for, and their templates, each made once. */
export class Design {
  readonly budget: Budget;
  readonly expressionTypes = new Map<string, CellType>();
  readonly warnings: Set<string>;
  private readonly modules: Map<string, Module>;
  private readonly lookup?: CellLookup;
  private readonly targets = new Map<Shape, Target>();
  private readonly builtIns = new Map<string, LibraryCell | undefined>();
  private readonly cells = new Map<Module, LibraryCell | Box>();
  private readonly templates = new Map<string, Template>();
  /** The modules being elaborated, from the top down. */
  private readonly path: Module[] = [];
  private modelling = 0;

  constructor({ modules, budget, warnings }: Source, lookup?: CellLookup) {
    this.modules = modules;
    this.budget = budget;
    this.lookup = lookup;
    this.warnings = new Set(warnings);
  }

  /** Keeps the first hundred warnings. */
  warn(warning: string): void {
    if (this.warnings.size < 100) this.warnings.add(warning);
  }

  resolve(shape: Shape, line: number): Target {
    let target = this.targets.get(shape);
    if (!target) {
      target = this.find(shape, line);
      this.targets.set(shape, target);
    }
    return target;
  }

  template(module: Module, overrides: Parameters = new Map(), line = module.line): Template {
    if (module.problem) throw module.problem;
    if (module.processes.length > 0 && !this.modelling)
      throw rtlError('an always block', module.processes[0].line);
    if (this.path.includes(module)) {
      const cycle = [...this.path.slice(this.path.indexOf(module)), module]
        .map(({ name }) => name)
        .join(' > ');
      throw inputError('recursive-module', `Module ${quote(module.name)} contains itself: ${cycle}.`, line);
    }
    const key = overrides.size > 0 ? `${module.name} ${JSON.stringify([...overrides])}` : module.name;
    this.budget.spend(key.length >> 3, line);
    let template = this.templates.get(key);
    if (this.path.length + (template?.size.depth ?? 1) > MAX_HIERARCHY_DEPTH) {
      throw inputError(
        'too-deep',
        `The hierarchy is more than ${MAX_HIERARCHY_DEPTH} levels deep. Flatten it.`,
        line,
      );
    }
    this.path.push(module);
    try {
      template ??= elaborate(this, module, overrides);
    } finally {
      this.path.pop();
    }
    this.templates.set(key, template);
    return template;
  }

  /** A module or a user-defined primitive as one cell, or as a box with the reason why it cannot be one. */
  cell(module: Module): LibraryCell | Box {
    let cell = this.cells.get(module);
    if (cell) return cell;
    this.modelling++;
    try {
      cell = module.table
        ? udpCell(module, this.budget)
        : modelledCell(module.name, this.template(module), this.budget);
    } catch (error) {
      if (!(error instanceof FaultlineError) || error.code === 'too-wide') throw error;
      cell = boxOf(module, error.line ? `line ${error.line}: ${error.message}` : error.message);
    } finally {
      this.modelling--;
    }
    this.cells.set(module, cell);
    return cell;
  }

  private find(shape: Shape, line: number): Target {
    const module = shape.primitive ? undefined : this.modules.get(shape.type);
    const found = module ? this.defined(module, shape) : this.external(shape, line);
    if ('kind' in found) return found;
    if (!('type' in found)) {
      if (module || !shape.pins?.every((pin) => supplyLevel(pin) !== undefined))
        return { kind: 'box', box: found };
      this.warn(`${shape.type} is not defined, and is left out where it has no signal pins.`);
      return { kind: 'nothing' };
    }
    if (hasNoLogic(found.type)) return { kind: 'nothing' };
    if (!shape.pins && !found.ordered) {
      this.warn(
        `${shape.type} is connected by position, and its ports are taken to be ${found.ports.join(', ')}.`,
      );
    }
    this.budget.spend(found.ports.length, line);
    return { kind: 'cell', binding: bindCell(found, shape, line) };
  }

  private defined(module: Module, shape: Shape): Target | LibraryCell | Box {
    const standIn = module.problem || !hasBody(module) ? this.standIn(module, shape) : undefined;
    if (standIn) return standIn;
    if (module.table || (module.isCell && !this.modelling)) return this.cell(module);
    // A module that is just one flip-flop or latch is a cell, not RTL.
    if (
      !this.modelling &&
      module.processes.length === 1 &&
      module.declarations.every(({ range }) => !range)
    ) {
      const cell = this.cell(module);
      if ('type' in cell && cell.type.storage.length === 1 && module.uses.size === 0) return cell;
    }
    return { kind: 'module', module };
  }

  /** What takes the place of a module that has no body, or none that can be read. */
  private standIn(module: Module, shape: Shape): LibraryCell | Box | undefined {
    const { name, problem } = module;
    this.budget.spend(module.declarations.length + module.ports.length, module.line);
    const declared = boxOf(module, 'it is declared without a body');
    const { ports = [], outputs = [] } = declared;
    const listed = this.lookup?.find(name, shape.pins);
    if (listed) return problem ? listed : { ...listed, ports, ordered: true };
    if (problem) return problem.code === 'switch-level' ? this.iscas(name, ports) : undefined;
    return this.iscas(name, ports) ?? (outputs.length > 0 ? declared : undefined);
  }

  private external(shape: Shape, line: number): LibraryCell | Box {
    const { type: name, pins, count } = shape;
    const keyword = name.toLowerCase();
    const gate = (): LibraryCell | undefined => {
      if (pins)
        throw inputError('syntax', `The terminals of ${keyword} go by position, the output first.`, line);
      return this.builtIn(`${keyword} ${count}`, () => primitiveCell(keyword, count, line));
    };
    let cell = shape.primitive ? gate() : this.lookup?.find(name, pins);
    if (!cell && !pins && PRIMITIVES.has(keyword)) {
      this.warn(`${name} is not defined, and is read as the primitive ${keyword}.`);
      cell = gate();
    }
    cell ??= pins ? undefined : this.builtIn(`${name} ${count}`, () => atpgCell(shape));
    return cell ?? this.iscas(name, pins ?? count) ?? { name, outputs: this.lookup?.declaredOutputs(name) };
  }

  private iscas(name: string, ports: string[] | number): LibraryCell | undefined {
    const cell =
      name.toLowerCase() === 'dff' ? this.builtIn(`ISCAS (${ports})`, () => iscasFlipFlop(ports)) : undefined;
    if (cell)
      this.warn(
        `${name} has no gate-level model, and is read as the ISCAS flip-flop (${cell.ports.join(', ')}).`,
      );
    return cell;
  }

  private builtIn(key: string, make: () => LibraryCell | undefined): LibraryCell | undefined {
    if (!this.builtIns.has(key)) this.builtIns.set(key, make());
    return this.builtIns.get(key);
  }
}

/** Whether a module does more than declare its ports. */
export function hasBody({ items, processes, table, declarations, problem }: Module): boolean {
  if (items.length + processes.length > 0 || table || problem) return true;
  return declarations.some(({ netType }) => /[01]$/.test(netType ?? ''));
}

function boxOf({ name, ports, declarations }: Module, reason: string): Box {
  return {
    name,
    reason,
    ports: ports.map((port, position) => port.name ?? `P${position + 1}`),
    outputs: declarations.flatMap(({ direction, names }) => (direction === 'output' ? names : [])),
  };
}
