/** The cells that need no definition: Verilog's gates, those of ATPG libraries, and the ISCAS flip-flop. */
import { inputError } from '../../../common/errors.ts';
import { plural } from '../../../common/wording.ts';
import {
  type CellType,
  gateType,
  isGateName,
  logicType,
  PLAIN_FLIP_FLOP,
  type Storage,
} from '../../../netlist/cell-type.ts';
import type { LibraryCell } from '../../../netlist/library.ts';
import { constant, input, mux, not, state, X } from '../../../netlist/logic.ts';
import type { Shape } from './syntax.ts';

export const PRIMITIVES = new Set(
  'and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 nmos pmos rnmos rpmos pullup pulldown'.split(
    ' ',
  ),
);

const PULL_UP = logicType('PULLUP', 0, constant(1));
const PULL_DOWN = logicType('PULLDOWN', 0, constant(0));

/** Whether a cell drives its net only where nothing else does. */
export const isPull = (type: CellType): boolean => type === PULL_UP || type === PULL_DOWN;

/** A gate with `count` terminals, the outputs first. */
export function primitiveCell(keyword: string, count: number, line: number): LibraryCell {
  const name = keyword.toUpperCase();
  const fixed = isGateName(name) ? undefined : name.startsWith('PULL') ? 1 : 3;
  if (fixed ? count !== fixed : count < 2) {
    const detail = `${keyword} takes ${fixed ? plural(fixed, 'terminal') : 'at least 2 terminals'}, but this one has ${count}.`;
    throw inputError('wrong-pin-count', detail, line);
  }
  const type = primitiveType(name, count);
  return { type, ports: [...type.outputs.map((output) => output.name), ...type.inputs], ordered: true };
}

function primitiveType(name: string, count: number): CellType {
  if (name.startsWith('PULL')) return name === 'PULLUP' ? PULL_UP : PULL_DOWN;
  if (!isGateName(name)) {
    const logic = name.startsWith('NOT') ? not(input(0)) : input(0);
    const enable = /0$|PMOS/.test(name) ? not(input(1)) : input(1);
    return { ...logicType(name, 2, logic), outputs: [{ name: 'O', logic, enable }] };
  }
  if (count === 2 || (name !== 'BUF' && name !== 'NOT')) return gateType(name, count - 1);
  const type = gateType(name, 1);
  const outputs = Array.from({ length: count - 1 }, (_, k) => ({ ...type.outputs[0], name: `O${k + 1}` }));
  return { ...type, outputs };
}

function atpgStorage(name: string, kind: Storage['kind']): CellType {
  const storage = [{ kind, preset: input(0), clear: input(1), clock: input(2), next: input(3), dataPin: 3 }];
  return { name, inputs: ['SET', 'RESET', 'CK', 'D'], outputs: [{ name: 'Q', logic: state() }], storage };
}

const ATPG_TYPES = [
  logicType('_TIE0', 0, constant(0)),
  logicType('_TIE1', 0, constant(1)),
  logicType('_TIEX', 0, constant(X)),
  logicType('_INV', 1, not(input(0))),
  logicType('_MUX', 3, mux(input(0), input(2), input(1))),
  { ...logicType('_TSD', 2, input(1)), outputs: [{ name: 'O', logic: input(1), enable: input(0) }] },
  atpgStorage('_DFF', 'flip-flop'),
  atpgStorage('_DLAT', 'latch'),
];

/** `_AND`, `_MUX`, `_DFF` and the like, which TetraMAX's libraries build on. The output comes last. */
export function atpgCell({ type: spelled, pins, count }: Shape): LibraryCell | undefined {
  if (pins || !spelled.startsWith('_')) return undefined;
  const gate = spelled.slice(1).toUpperCase();
  const type =
    isGateName(gate) && count > 1
      ? gateType(gate, count - 1)
      : ATPG_TYPES.find(({ name }) => name === `_${gate}`);
  return type && { type, ports: [...type.inputs, type.outputs[0].name], ordered: true };
}

/** The `dff` of the ISCAS'89 files: `(CK, Q, D)` or `(Q, D)`, or those ports in any order by name. */
export function iscasFlipFlop(ports: string[] | number): LibraryCell | undefined {
  if (typeof ports === 'number')
    return ports < 2 || ports > 3 ? undefined : iscasFlipFlop(['CK', 'Q', 'D'].slice(-ports));
  const [d, q, clock] = [/^d$/i, /^q$/i, /^(cl?k|clock|c)$/i].map((role) =>
    ports.find((port) => role.test(port)),
  );
  if (!d || !q || ports.length !== (clock ? 3 : 2)) return undefined;
  const storage = clock
    ? [{ kind: 'flip-flop' as const, clock: input(0), next: input(1), dataPin: 1 }]
    : PLAIN_FLIP_FLOP.storage;
  const type = {
    name: 'dff',
    inputs: clock ? [clock, d] : [d],
    outputs: [{ name: q, logic: state() }],
    storage,
  };
  return { type, ports, ordered: true };
}
