import { inputError } from '../../../common/errors.ts';
import { listSome, plural, quote } from '../../../common/wording.ts';
import { type CellType, pinName } from '../../../netlist/cell-type.ts';
import { type LibraryCell, supplyLevel } from '../../../netlist/library.ts';
import type { Shape } from './syntax.ts';

/** How the connections of a shape reach the pins of a cell. */
export interface Binding {
  type: CellType;
  /** For each connection, its port; a supply has width 0. */
  ports: { name: string; width: number }[];
  /** For each pin, its bit of a connection; undefined if it is left open. */
  pins: ({ connection: number; bit: number } | undefined)[];
}

/** Supplies may be left out of a positional list, and may be connected to a cell that declares none. */
export function bindCell(
  { type, ports: declared, buses = [] }: LibraryCell,
  shape: Shape,
  line: number,
): Binding {
  const names = Array.from({ length: type.inputs.length + type.outputs.length }, (_, pin) =>
    pinName(type, pin),
  );
  const signals = new Set(names);
  const pinsOfBus = new Map(buses.map(({ name, pins }) => [name, pins.toReversed()]));
  const isSignal = (port: string): boolean => signals.has(port) || pinsOfBus.has(port);
  const positional = shape.count < declared.length ? declared.filter(isSignal) : declared;
  const known = new Set([...declared, ...names]);
  const listed = shape.pins?.filter((pin) => known.has(pin) || supplyLevel(pin) === undefined);
  checkPorts(shape, listed, shape.pins ? [...known] : positional, line);

  const sources = new Map<string, Binding['pins'][number]>();
  const ports = (shape.pins ?? positional.slice(0, shape.count)).map((name, connection) => {
    const pins = pinsOfBus.get(name) ?? (signals.has(name) ? [name] : []);
    for (const [bit, pin] of pins.entries()) sources.set(pin, { connection, bit });
    return { name, width: pins.length };
  });
  return { type, ports, pins: names.map((name) => sources.get(name)) };
}

/** Checks that `pins` are distinct and among `ports`, or that there are enough ports for positions. */
export function checkPorts(shape: Shape, pins: string[] | undefined, ports: string[], line: number): void {
  if (!pins && shape.count > ports.length) {
    const detail = `${quote(shape.type)} has ${plural(ports.length, 'port')}, but this instance connects ${shape.count}.`;
    throw inputError('wrong-pin-count', detail, line);
  }
  const free = new Set(ports);
  for (const pin of pins ?? []) {
    if (free.delete(pin)) continue;
    const detail = ports.includes(pin)
      ? `Pin ${quote(pin)} of ${quote(shape.type)} is connected twice. Remove one.`
      : `${quote(shape.type)} has no pin ${quote(pin)}, only ${listSome(ports, 20)}. Is it from another library?`;
    throw inputError('unknown-pin', detail, line);
  }
}
