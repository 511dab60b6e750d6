import { grade } from '../../../src/analysis/grading/grade.ts';
import { bindDefects } from '../../../src/formats/defects/bind.ts';
import { readDefects } from '../../../src/formats/defects/index.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { NetlistBuilder } from '../../../src/netlist/builder.ts';
import { pinName } from '../../../src/netlist/cell-type.ts';
import { namesOf, stimulusOf, tableText } from '../../support/tables.ts';

/** A defect file from text, or from an object as JSON. */
export const fileOf = (content) =>
  readDefects(new InputFile(typeof content === 'string' ? content : JSON.stringify(content))).defects;

export const bound = (netlist, content) => bindDefects(netlist, fileOf(content), 'defects');

/** The result of some patterns, and each defect's row under the name `site type`. */
export function graded(netlist, content, rows) {
  const { faults, warnings } = bound(netlist, content);
  const { result, outcome } = grade(compileDesign(netlist), stimulusOf(rows), faults, { detail: 'table' });
  const table = tableText(outcome);
  const named = namesOf(netlist, faults).map(({ site, type }, index) => [`${site} ${type}`, table[index]]);
  return { result, warnings, rows: Object.fromEntries(named) };
}

/** All vectors of a width, counting up. */
export const allVectors = (width) =>
  Array.from({ length: 2 ** width }, (_, t) => t.toString(2).padStart(width, '0'));

/** The positions of the ones in a row. */
export const onesOf = (row) => [...row].flatMap((bit, at) => (bit === '1' ? at : []));

/** One cell `U` with a port on each pin but those that are `open`. */
export function loneCell(type, open = []) {
  const builder = new NetlistBuilder();
  const nets = Array.from({ length: type.inputs.length + type.outputs.length }, (_, pin) => {
    const name = pinName(type, pin);
    if (open.includes(name)) return -1;
    const net = builder.net(name);
    if (pin < type.inputs.length) builder.addInput(name, net);
    else builder.addOutput({ name, net });
    return net;
  });
  builder.addCell('U', type, nets);
  return builder.finish('lone');
}

/** The error that `action` throws. */
export function refusal(action) {
  try {
    action();
  } catch ({ code, line, message }) {
    return { code, line, message };
  }
}
