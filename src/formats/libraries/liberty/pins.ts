import { MAX_TABLE_INPUTS } from '../../../netlist/factor.ts';
import { unmodelled } from '../../../netlist/library.ts';
import type { Budget } from '../../budget.ts';
import { type Group, groupsOf } from './syntax.ts';

/** One bit, with the attributes of its bus or bundle beneath its own. */
export interface Pin {
  name: string;
  attributes: Map<string, string>;
  /** Its place in `CellPins.vectors`; 0 for a pin that stands alone. */
  position: number;
}

/** What the cells of one library share. */
export interface Context {
  /** The bus types by name. */
  types: Map<string, Group>;
  budget: Budget;
}

export interface CellPins {
  budget: Budget;
  pins: Pin[];
  /** The ports in file order: pins, supplies, buses and the members of bundles. */
  ports: string[];
  buses: { name: string; pins: string[] }[];
  /** The bits of each bus, from the lowest index, and of each bundle. */
  vectors: Map<string, string[]>;
}

const MAX_PINS = 4096;

/** The pins of a `cell` or a `test_cell`. */
export function pinsOf(cell: Group, { types, budget }: Context): CellPins {
  const found: CellPins = { budget, pins: [], ports: [], buses: [], vectors: new Map() };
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
      const bits = range ? bitsOf(name, Number(range[1]), Number(range[2])) : [spelled];
      found.budget.spend(bits.length * name.length);
      for (const member of bits) own.set(member, pin);
    }
  }
  found.vectors.set(name, members);
  members.forEach((member, position) => {
    const attributes = new Map([...group.attributes, ...(own.get(member)?.attributes ?? [])]);
    found.budget.spend(8 * (1 + attributes.size) + member.length);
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
export function forBit(formula: string, { vectors, budget }: CellPins, position: number): string {
  const names = new Set<string>();
  const own = formula.replace(/[\w.$]+(\[\d+\])?/g, (name) => {
    names.add(name);
    return vectors.get(name)?.[position] ?? name;
  });
  // The cost of factoring it.
  budget.spend(own.length + ((3 ** Math.min(names.size, MAX_TABLE_INPUTS)) >> 1));
  return own;
}
