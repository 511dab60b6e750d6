/** A Liberty `cell` group as a cell type. */
import { FaultlineError } from '../../../common/errors.ts';
import {
  type CellDescription,
  describedType,
  type StorageDescription,
} from '../../../netlist/cell-description.ts';
import { type LibraryCell, supplyLevel, type UnmodelledCell, unmodelled } from '../../../netlist/library.ts';
import { type Trit, X } from '../../../netlist/logic.ts';
import { type CellPins, type Context, forBit, type Pin, pinsOf } from './pins.ts';
import { stateTableBit } from './state-table.ts';
import { type Group, groupsOf } from './syntax.ts';

const MAX_BITS = 256;

/** What a cell stores, and the formula of each pin that it drives. */
interface Behaviour {
  storage: StorageDescription[];
  formulaOf(pin: Pin): string | undefined;
}

const directionOf = ({ attributes }: Pin): string | undefined => attributes.get('direction')?.toLowerCase();

/** The cell's own functions come first, then what its clock-gate attributes or its `test_cell` say. */
export function libertyCell(name: string, cell: Group, context: Context): LibraryCell | UnmodelledCell {
  let reason: string | undefined;
  let found: CellPins | undefined;
  for (const behaviourOf of [ownBehaviour, clockGateBehaviour, testBehaviour]) {
    try {
      found ??= pinsOf(cell, context);
      const behaviour = behaviourOf(cell, found, context);
      if (!behaviour) continue;
      const type = describedType(name, describe(found, behaviour, scanPins(cell, found, 'in')));
      return found.buses.length > 0
        ? { type, ports: found.ports, buses: found.buses }
        : { type, ports: found.ports };
    } catch (error) {
      if (!(error instanceof FaultlineError) || error.code !== 'unmodelled-cell') throw error;
      reason ??= error.message;
    }
  }
  const outputs = found?.pins
    .filter((pin) => directionOf(pin) !== 'input')
    .map((pin) => pin.name.split('[')[0]);
  return { name, reason: reason ?? '', outputs: outputs && [...new Set(outputs)] };
}

/** An inout that has a function is both an input and an output. */
function inputsOf({ pins }: CellPins): string[] {
  const isInput = (pin: Pin): boolean =>
    /^in(put|out)$/.test(directionOf(pin) ?? '') && supplyLevel(pin.name) === undefined;
  return pins.filter(isInput).map(({ name }) => name);
}

function describe(found: CellPins, { storage, formulaOf }: Behaviour, scanInputs: string[]): CellDescription {
  const description: Required<CellDescription> = {
    inputs: inputsOf(found),
    outputs: [],
    internals: [],
    storage,
    scanInputs,
  };
  for (const pin of found.pins) {
    const { name, attributes, position } = pin;
    const direction = directionOf(pin);
    if (!direction) throw unmodelled(`its pin ${name} has no direction`);
    if (direction === 'input' || (direction === 'inout' && supplyLevel(name) !== undefined)) continue;
    const formula = formulaOf(pin);
    if (!formula && direction === 'output') throw unmodelled(`its pin ${name} has no function`);
    if (!formula) continue;
    const threeState = forBit(attributes.get('three_state') ?? '', found, position);
    const side = direction === 'internal' ? description.internals : description.outputs;
    side.push({ name, function: forBit(formula, found, position), threeState });
  }
  return description;
}

function ownBehaviour(cell: Group, found: CellPins): Behaviour {
  const storage = storageOf(cell, found);
  const [table] = storage.length > 0 ? [] : groupsOf(cell, 'statetable');
  if (table) {
    const nodes = found.pins.filter(({ attributes }) => attributes.has('internal_node'));
    if (nodes.length > MAX_BITS) throw unmodelled(`it stores more than ${MAX_BITS} bits`);
    for (const pin of nodes.length > 0 ? nodes : [undefined])
      storage.push(stateTableBit(table, pin, inputsOf(found), found.budget));
  }
  const formulaOf = ({ name, attributes }: Pin): string | undefined =>
    table && attributes.has('internal_node')
      ? name
      : (attributes.get('function') ?? attributes.get('state_function'));
  return { storage, formulaOf };
}

/** The bits of the `ff` and `latch` groups. A bank's variables are added to `found.vectors`. */
function storageOf(cell: Group, found: CellPins): StorageDescription[] {
  let count = 0;
  return groupsOf(cell, 'ff', 'latch', 'ff_bank', 'latch_bank').flatMap(({ kind, names, attributes }) => {
    const isBank = kind.endsWith('_bank');
    const length = isBank ? Number(names[2]) : 1;
    count += length;
    if (!(length >= 1 && count <= MAX_BITS)) throw unmodelled(`it does not store 1 to ${MAX_BITS} bits`);
    for (const name of isBank ? names.slice(0, 2) : [])
      found.vectors.set(
        name,
        Array.from({ length }, (_, bit) => `${name}[${bit}]`),
      );

    const [next, clock] = kind.startsWith('ff') ? ['next_state', 'clocked_on'] : ['data_in', 'enable'];
    // A slave that runs from the same pin as its master makes an ordinary flip-flop.
    const [master, slave] = [clock, `${clock}_also`].map((name) => attributes.get(name)?.replace(/\W/g, ''));
    if (slave && (slave !== master || kind.startsWith('latch'))) throw unmodelled('it has two clocks');
    const both = [1, 2].map((k): Trit => {
      const level = attributes.get(`clear_preset_var${k}`)?.toUpperCase();
      return level === 'L' ? 0 : level === 'H' ? 1 : X;
    });
    return Array.from({ length }, (_, bit): StorageDescription => {
      const at = (formula = ''): string => forBit(formula, found, bit);
      return {
        kind: kind.startsWith('ff') ? 'flip-flop' : 'latch',
        variables: [at(names[0]), at(names[1])],
        next: at(attributes.get(next) ?? names[0]),
        clock: at(attributes.get(clock) ?? '0'),
        clear: at(attributes.get('clear')),
        preset: at(attributes.get('preset')),
        both: [both[0], both[1]],
      };
    });
  });
}

function clockGateBehaviour(cell: Group, { pins }: CellPins): Behaviour | undefined {
  const style = cell.attributes.get('clock_gating_integrated_cell') ?? '';
  const [clock, enable, test = '0', out] = ['clock', 'enable', 'test', 'out'].map(
    (role) => pins.find(({ attributes }) => attributes.get(`clock_gate_${role}_pin`) === 'true')?.name,
  );
  if (!/^latch_(pos|neg)edge/.test(style) || !clock || !enable) return undefined;
  const isLate = style.includes('postcontrol');
  const open = isLate ? `($latch|${test})` : '$latch';
  const [idle, gated] = style.includes('posedge')
    ? [`!${clock}`, `${clock}&${open}`]
    : [clock, `${clock}|!${open}`];
  return {
    storage: [
      { kind: 'latch', variables: ['$latch'], next: isLate ? enable : `${enable}|${test}`, clock: idle },
    ],
    formulaOf: ({ name }) => (name === out ? gated : undefined),
  };
}

/** A `test_cell` describes the cell without its scan multiplexer, and marks the pins that make one. */
function testBehaviour(cell: Group, found: CellPins, context: Context): Behaviour | undefined {
  const [test] = groupsOf(cell, 'test_cell');
  const [[scanIn], [high], [low]] = ['in', 'enable', 'enable_inverted'].map((role) =>
    scanPins(cell, found, role),
  );
  const [bit, other] = test ? storageOf(test, found) : [];
  if (!bit || other || !scanIn || !(high || low)) return undefined;
  const shift = high ?? `!${low}`;
  const pins = new Map(pinsOf(test, context).pins.map(({ name, attributes }) => [name, attributes]));
  const scanOuts = new Map([
    ['test_scan_out', bit.variables[0]],
    ['test_scan_out_inverted', `!${bit.variables[0]}`],
  ]);
  return {
    storage: [{ ...bit, next: `${shift}&${scanIn}|!${shift}&(${bit.next})` }],
    formulaOf: ({ name }) =>
      pins.get(name)?.get('function') ?? scanOuts.get(pins.get(name)?.get('signal_type') ?? ''),
  };
}

/** The pins that the cell or its `test_cell` marks as `scan_in`, `scan_enable` and so on. */
function scanPins(cell: Group, { pins }: CellPins, role: string): string[] {
  const tested = groupsOf(cell, 'test_cell').flatMap((test) => groupsOf(test, 'pin'));
  const marked = tested.filter(({ attributes }) => attributes.get('signal_type') === `test_scan_${role}`);
  if (marked.length > 0) return marked.flatMap(({ names }) => names);
  return pins
    .filter(({ attributes }) => attributes.get('nextstate_type') === `scan_${role}`)
    .map(({ name }) => name);
}
