import { spawnSync } from 'node:child_process';
import { FaultlineError } from '../../src/common/errors.ts';
import { readLibrary } from '../../src/formats/libraries/index.ts';
import { InputFile } from '../../src/formats/text.ts';
import { evaluate } from '../../src/netlist/logic.ts';

export const libraryOf = (text) => readLibrary(new InputFile(text)).library;

/** Whether a program, such as `yosys` or `iverilog`, can be started. */
export const isInstalled = (program) => spawnSync(program, ['-V']).status === 0;

/** The `FaultlineError` that `read` throws. */
export function refusalOf(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof FaultlineError) return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** Logic as text, over the pin names of `type`. */
export function formulaOf(type, logic, nested = false) {
  if (logic.op === 'constant') return '01X'[logic.value];
  if (logic.op === 'input') return type.inputs[logic.index];
  if (logic.op === 'state') return `s${logic.index}`;
  if (logic.op === 'not') return `!${formulaOf(type, logic.of, true)}`;
  const text = logic.of
    .map((each) => formulaOf(type, each, true))
    .join({ and: '&', or: '|', xor: '^' }[logic.op]);
  return nested ? `(${text})` : text;
}

/** A type on one line, with `show` for each piece of logic. */
export function summaryOf(type, show = formulaOf) {
  const outputs = type.outputs.map(
    ({ name, logic, enable }) => `${name}=${show(type, logic)}${enable ? ` if ${show(type, enable)}` : ''}`,
  );
  const bits = type.storage.map((bit) => {
    const controls = ['clock', 'clear', 'preset'].flatMap((key) =>
      bit[key] ? `${key}=${show(type, bit[key])}` : [],
    );
    const { inPin, enablePin, shiftValue } = bit.scan ?? {};
    const scan = bit.scan ? [`scan=${type.inputs[inPin]},${type.inputs[enablePin]},${shiftValue}`] : [];
    const both = bit.both === undefined ? [] : [`both=${bit.both}`];
    return [
      `${bit.kind} ${type.inputs[bit.dataPin]}`,
      `next=${show(type, bit.next)}`,
      ...controls,
      ...both,
      ...scan,
    ].join(' ');
  });
  return [...outputs.sort(), ...bits].join('; ');
}

/** A summary in truth tables, which is equal for types that do the same in different words. */
export function behaviourOf(type) {
  const names = type.inputs.toSorted();
  const tableOf = (_, logic) =>
    Array.from({ length: 2 << names.length }, (_, row) =>
      evaluate(
        logic,
        (pin) => (row >> names.indexOf(type.inputs[pin])) & 1,
        () => row >> names.length,
      ),
    ).join('');
  return `${names}: ${summaryOf(type, tableOf)}`;
}

/** Each cell as `name TYPE pin=net …`, without its open pins. */
export function cellsOf({ cellNames, types, cellType, pinStart, pinNet, netNames }) {
  return cellNames.map((name, cell) => {
    const type = types[cellType[cell]];
    const pins = [...type.inputs, ...type.outputs.map((output) => output.name)].flatMap((pin, k) => {
      const net = pinNet[pinStart[cell] + k];
      return net < 0 ? [] : `${pin}=${netNames[net]}`;
    });
    return [name, type.name, ...pins].join(' ');
  });
}
