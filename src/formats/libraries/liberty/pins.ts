import { unmodelled } from '../../../netlist/library.ts';
import { type Group, groupsOf } from './syntax.ts';

/** One bit, with the attributes of its bus or bundle beneath its own. */
export interface Pin {
  name: string;
  attributes: Map<string, string>;
  /** Its place in `CellPins.vectors`; 0 for a pin that stands alone. */
  position: number;
}

export interface CellPins {
  pins: Pin[];
  /** The ports in file order: pins, supplies, buses and the members of bundles. */
  ports: string[];
  buses: { name: string; pins: string[] }[];
  /** The bits of each bus, from the lowest index, and of each bundle. */
  vectors: Map<string, string[]>;
}

const MAX_PINS = 4096;

/** `types` are the library's bus types by name. */
export function pinsOf(cell: Group, types: Map<string, Group>): CellPins {
  const found: CellPins = { pins: [], ports: [], buses: [], vectors: new Map() };
  const ownTypes = new Map(groupsOf(cell, 'type').map((type) => [type.names[0], type]));
  for (const group of groupsOf(cell, 'pin', 'pg_pin', 'bus', 'bundle')) {
    const { kind, attributes } = group;
    for (const name of group.names) {
      if (kind !== 'bundle' && attributes.get('direction') !== 'internal') found.ports.push(name);
      if (kind === 'pin') found.pins.push({ name, attributes, position: 0 });
      else if (kind === 'bundle') {
        const members = attributes.get('members')?.split(' ', MAX_PINS + 1) ?? [];
        found.ports.push(...members);
        addVector(found, group, name, members);
      } else if (kind === 'bus') {
        const typeName = attributes.get('bus_type') ?? '';
        const [left, right] = rangeOf(name, ownTypes.get(typeName) ?? types.get(typeName));
        found.buses.push({ name, pins: bitsOf(name, left, right) });
        addVector(found, group, name, bitsOf(name, Math.min(left, right), Math.max(left, right)));
      }
      if (found.pins.length > MAX_PINS) throw unmodelled(`it has more than ${MAX_PINS} pins`);
    }
  }
  return found;
}

function addVector(found: CellPins, group: Group, name: string, members: string[]): void {
  const own = new Map<string, Group>();
  for (const pin of groupsOf(group, 'pin')) {
    for (const spelled of pin.names) {
      const range = /\[(\d+):(\d+)\]$/.exec(spelled);
      for (const member of range ? bitsOf(name, Number(range[1]), Number(range[2])) : [spelled])
        own.set(member, pin);
    }
  }
  found.vectors.set(name, members);
  members.forEach((member, position) => {
    const attributes = new Map([...group.attributes, ...(own.get(member)?.attributes ?? [])]);
    found.pins.push({ name: member, attributes, position });
  });
}

function rangeOf(bus: string, type?: Group): [number, number] {
  if (!type) throw unmodelled(`the type of its bus ${bus} is not defined`);
  const [from, to, width] = ['bit_from', 'bit_to', 'bit_width'].map((name) => type.attributes.get(name));
  if (from || to) return [Number(from ?? 0), Number(to ?? 0)];
  const last = Number(width ?? 1) - 1;
  return type.attributes.get('downto') === 'true' ? [last, 0] : [0, last];
}

function bitsOf(bus: string, left: number, right: number): string[] {
  const length = Math.abs(left - right) + 1;
  if (!Number.isInteger(length) || length > MAX_PINS)
    throw unmodelled(`its bus ${bus} is not 1 to ${MAX_PINS} bits wide`);
  return Array.from({ length }, (_, bit) => `${bus}[${left > right ? left - bit : left + bit}]`);
}

/** A formula over whole buses, bundles and banks, as it applies to the bit at `position`. */
export function forBit(formula: string, vectors: Map<string, string[]>, position: number): string {
  return formula.replace(/[\w.$]+\[?/g, (name) => vectors.get(name)?.[position] ?? name);
}
