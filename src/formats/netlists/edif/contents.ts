import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import { supplyLevel } from '../../../netlist/library.ts';
import type { Elaborator, Module } from '../hierarchy.ts';
import type { LibraryCells } from '../library-cells.ts';
import { type Form, membersIn, type Name, nameIn, within } from './forms.ts';
import type { View, Views } from './views.ts';

/** What the views of one file share. */
export interface EdifFile {
  views: Views;
  elaborator: Elaborator<View>;
  cells: LibraryCells;
}

/** An instance, or the view itself, with the net at each connected position of its view's `pins`. */
interface Owner {
  name: string;
  view: View;
  nets: Map<number, number>;
  line: number;
}

/** Fills a module from a view. Its first nets are its pins, in order. */
export class ContentsReader {
  private readonly file: EdifFile;
  private readonly module: Module;
  private readonly self: Owner;
  private readonly instances = new Map<string, { declared: Name; members: Owner[] }>();

  constructor(file: EdifFile, view: View, module: Module) {
    this.file = file;
    this.module = module;
    this.self = { name: view.name, view, nets: new Map(), line: 0 };
  }

  read(): void {
    const { module, self } = this;
    for (const [net, pin] of self.view.pins.entries()) {
      module.netNames.push(pin.name);
      module.ports.push({ ...pin, net });
      self.nets.set(net, net);
    }
    for (const { form, view } of this.file.views.instancesOf(self.view)) this.declare(form, view);
    for (const scope of self.view.scopes) {
      for (const net of within(scope, 'net')) this.join(net, this.newNets(nameIn(net), net.line));
      // An interface may tie its own ports together.
      for (const joined of within(scope, 'joined')) this.join({ ...scope, items: [joined] }, []);
    }
    for (const { members } of this.instances.values()) for (const owner of members) this.place(owner);
  }

  private declare(form: Form, view: View): void {
    const { line } = form;
    const declared = nameIn(form);
    if (this.instances.has(declared.key)) {
      throw inputError(
        'duplicate-name',
        `Two instances are named ${quote(declared.name)}. Rename one.`,
        line,
      );
    }
    const members = this.file.views
      .expand(declared, line)
      .map((name) => ({ name, view, nets: new Map(), line }));
    this.instances.set(declared.key, { declared, members });
  }

  private newNets(declared: Name, line: number): number[] {
    return this.file.views.expand(declared, line).map((name) => this.module.netNames.push(name) - 1);
  }

  /** Connects what a net and its subnets join. Each reference is as wide as the net. */
  private join(form: Form, nets: number[]): void {
    for (const reference of within(form, 'joined').flatMap(referencesIn)) {
      const ends = this.endsOf(reference);
      if (nets.length === 0) for (const { pin } of ends) nets.push(pin);
      if (ends.length !== nets.length) {
        const detail = `This joins ${plural(ends.length, 'pin')} to a net of ${plural(nets.length, 'wire')}.`;
        throw inputError('wrong-pin-count', detail, reference.line);
      }
      for (const [wire, { owner, pin }] of ends.entries()) {
        const earlier = owner.nets.get(pin);
        if (earlier === undefined) owner.nets.set(pin, nets[wire]);
        else this.module.joins.push([earlier, nets[wire]]);
      }
    }
    for (const subnet of within(form, 'net')) this.join(subnet, nets);
  }

  private endsOf(reference: Form): { owner: Owner; pin: number }[] {
    if (reference.keyword === 'portlist') return referencesIn(reference).flatMap((part) => this.endsOf(part));
    const owners = this.ownersOf(reference);
    const { key, name } = nameIn(reference);
    const port = owners[0].view.ports.get(key);
    if (!port) {
      throw inputError(
        'unknown-pin',
        `Cell ${quote(owners[0].view.name)} has no port ${quote(name)}.`,
        reference.line,
      );
    }
    const { first, count } = membersIn(reference, port);
    this.file.views.charge(owners.length * count, port, reference.line);
    const ends: { owner: Owner; pin: number }[] = [];
    for (const owner of owners)
      for (let at = 0; at < count; at++) ends.push({ owner, pin: port.offset + first + at });
    return ends;
  }

  private ownersOf(reference: Form): Owner[] {
    const [instanceRef] = within(reference, 'instanceref');
    if (!instanceRef) return [this.self];
    const { key, name } = nameIn(instanceRef);
    const instance = this.instances.get(key);
    if (!instance)
      throw inputError('unknown-instance', `No instance is named ${quote(name)}.`, instanceRef.line);
    const { first, count } = membersIn(instanceRef, instance.declared);
    return instance.members.slice(first, first + count);
  }

  private place({ name, view, nets, line }: Owner): void {
    if (!view.isLeaf) {
      this.module.parts.push({
        name,
        module: this.file.elaborator.moduleOf(view, line),
        connections: [...nets],
        line,
      });
      return;
    }
    // A cell without ports is a sheet border or a title block.
    if (view.pins.length === 0) return;
    const level = view.pins.length === 1 ? supplyLevel(view.name) : undefined;
    if (level !== undefined) {
      for (const net of nets.values()) this.module.ties.push({ net, value: level, line });
      return;
    }
    const connected = [...nets].sort(([a], [b]) => a - b).map(([pin, net]) => ({ ...view.pins[pin], net }));
    const cell = this.file.cells.resolve({
      typeName: view.name,
      pins: new Map(connected.map((pin) => [pin.name, pin.net])),
      outputs: connected.filter(({ direction }) => direction === 'output').map((pin) => pin.name),
      line,
    });
    if (cell) this.module.parts.push({ name, ...cell, line });
  }
}

function referencesIn(form: Form): Form[] {
  return form.items.map((item) => {
    if (typeof item !== 'string' && (item.keyword === 'portref' || item.keyword === 'portlist')) return item;
    const found = typeof item === 'string' ? item : item.keyword;
    throw inputError('syntax', `A net joins portRef and portList forms, not ${quote(found)}.`, form.line);
  });
}
