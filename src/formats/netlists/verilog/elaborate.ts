import { plural, quote } from '../../../common/wording.ts';
import { supplyLevel } from '../../../netlist/library.ts';
import { OPEN } from '../../../netlist/netlist.ts';
import { type Binding, checkPorts } from './binding.ts';
import { literalOf, type Parameters } from './constants.ts';
import type { Design } from './design.ts';
import type { Instance, Module } from './syntax.ts';
import type { Box, Template } from './template.ts';
import { TemplateBuilder } from './template-builder.ts';

/** The template of a module, given the parameter values that its instance sets. */
export function elaborate(design: Design, module: Module, overrides: Parameters): Template {
  const builder = new TemplateBuilder(design, module, overrides);
  const instances = new InstanceAdder(design, builder, module);
  for (const item of module.items) {
    builder.scope.line = item.line;
    if (item.kind === 'assignment') builder.assign(item);
    else instances.add(item);
  }
  for (const process of module.processes) builder.addProcess(process);
  return builder.finish();
}

/** Adds instances, one part for each element of an array. */
class InstanceAdder {
  private readonly design: Design;
  private readonly builder: TemplateBuilder;
  private readonly defparams = new Map<string | undefined, Module['defparams']>();

  constructor(design: Design, builder: TemplateBuilder, module: Module) {
    this.design = design;
    this.builder = builder;
    for (const defparam of module.defparams) {
      const ofInstance = this.defparams.get(defparam.instance) ?? [];
      ofInstance.push(defparam);
      this.defparams.set(defparam.instance, ofInstance);
    }
  }

  add(instance: Instance): void {
    this.builder.scope.spend(instance.connections.length);
    const target = this.design.resolve(instance.shape, instance.line);
    if (target.kind === 'cell') this.addCells(instance, target.binding);
    else if (target.kind === 'module') this.addModules(instance, target.module);
    else if (target.kind === 'box') this.addBox(instance, target.box);
  }

  private addCells(instance: Instance, { type, ports, pins }: Binding): void {
    const names = this.namesOf(instance);
    const terminals = ports.map(({ name, width }, k) =>
      width > 0 ? this.terminal(instance, k, name, width, names.length) : [],
    );
    for (let element = 0; element < names.length; element++) {
      if (element > 0) this.builder.scope.spend(pins.length);
      const nets = pins.map((pin) => {
        if (!pin) return OPEN;
        const all = terminals[pin.connection];
        return (
          all[((names.length - 1 - element) * ports[pin.connection].width + pin.bit) % all.length] ?? OPEN
        );
      });
      this.builder.addCell(names[element], type, nets);
    }
  }

  private addModules(instance: Instance, module: Module): void {
    const { shape, line } = instance;
    const template = this.design.template(module, this.overridesOf(instance, module), line);
    this.builder.scope.spend(template.ports.length);
    checkPorts(
      shape,
      shape.pins,
      template.ports.map(({ name }) => name),
      line,
    );
    const byName = new Map(template.ports.map((port) => [port.name, port]));
    const ports = shape.pins?.flatMap((pin) => byName.get(pin) ?? []) ?? template.ports.slice(0, shape.count);
    const names = this.namesOf(instance);
    const terminals = ports.map(({ name, nets }, k) =>
      this.terminal(instance, k, name, nets.length, names.length, true),
    );
    names.forEach((name, element) => {
      const links: number[] = [];
      ports.forEach(({ nets }, k) => {
        this.builder.scope.spend(nets.length);
        nets.forEach((inner, bit) => {
          const outer =
            terminals[k][((names.length - 1 - element) * nets.length + bit) % terminals[k].length] ?? OPEN;
          if (outer !== OPEN) links.push(outer, inner);
        });
      });
      this.builder.addPart({
        kind: 'module',
        name: name ?? this.builder.freshName(module.name),
        template,
        links,
      });
    });
  }

  private addBox({ shape, name: given, connections, line }: Instance, box: Box): void {
    const name = given ?? this.builder.freshName(box.name);
    const pins = connections.flatMap((connection, k) => {
      const port = shape.pins?.[k] ?? box.ports?.[k] ?? `P${k + 1}`;
      if (connection === undefined || supplyLevel(port) !== undefined) return [];
      const isUnsized = typeof connection !== 'string' && connection.kind === 'literal' && connection.fill;
      const nets = this.builder.netsOf(connection, `${name}.${port}`, isUnsized ? 1 : undefined);
      return nets
        .map((net, bit) => ({ name: nets.length > 1 ? `${port}[${bit}]` : port, port, net }))
        .reverse();
    });
    this.builder.addPart({ kind: 'box', name, box, pins: pins.filter(({ net }) => net !== OPEN), line });
  }

  /** The names of an array's elements from left to right, or the instance's own. */
  private namesOf({ name, range, connections }: Instance): (string | undefined)[] {
    if (!range) return [name];
    const [left, right] = this.builder.scope.bounds(range);
    const length = Math.abs(left - right) + 1;
    this.builder.scope.spend(length * (8 + connections.length + ((name?.length ?? 0) >> 4)));
    return Array.from({ length }, (_, k) => `${name}[${left > right ? left - k : left + k}]`);
  }

  /** The nets of connection `k`: `width` that all `count` elements share, or `width` for each. */
  private terminal(
    instance: Instance,
    k: number,
    port: string,
    width: number,
    count: number,
    fits = false,
  ): number[] {
    const connection = instance.connections[k];
    if (connection === undefined) return [];
    const { scope } = this.builder;
    const wires = scope.wires(connection);
    if (wires && (wires.length === width || wires.length === width * count)) return wires;
    const name = `${instance.name ?? instance.shape.type}.${port}`;
    if (!wires) return this.builder.netsOf(connection, name, width, count);
    const mismatch = `Port ${quote(name)} has ${plural(width, 'bit')}, but is connected to ${wires.length}`;
    if (!fits || count > 1) throw scope.error('width-mismatch', `${mismatch}. Make the widths agree.`);
    this.design.warn(
      `${mismatch} (line ${instance.line}): the lowest bits are joined, and the others left open.`,
    );
    return Array.from({ length: width }, (_, bit) => wires[bit] ?? OPEN);
  }

  private overridesOf({ name, overrides = [] }: Instance, module: Module): Parameters {
    const { scope } = this.builder;
    const all = [...overrides, ...(this.defparams.get(name) ?? [])];
    scope.spend(all.length * module.parameters.length);
    const settable =
      all.length > 0 ? module.parameters.filter(({ local }) => !local).map((each) => each.name) : [];
    const values: Parameters = new Map();
    all.forEach((override, position) => {
      const parameter = override.name ?? settable[position];
      if (settable.includes(parameter)) values.set(parameter, literalOf(override.value, scope.parameters));
      else if (override.name) {
        throw scope.error(
          'unknown-parameter',
          `Module ${quote(module.name)} has no parameter ${quote(parameter)}.`,
        );
      }
    });
    return values;
  }
}
