/** ISCAS `.bench`: `INPUT(a)`, `OUTPUT(y)` and `y = NAND(a, b)`, one to a line, with `#` comments. */
import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import { NetlistBuilder } from '../../netlist/builder.ts';
import { forEachLine } from '../text.ts';
import type { NetlistFormat } from './options.ts';
import { addPrimitive } from './primitives.ts';

const NAME = '[^\\s=(),]+';
const PORT = new RegExp(`^(INPUT|OUTPUT)\\s*\\(\\s*(${NAME})\\s*\\)$`, 'i');
const GATE = new RegExp(`^(${NAME})\\s*=\\s*(${NAME})\\s*(?:\\(([^()=]*)\\))?$`);

export const bench: NetlistFormat = {
  name: 'bench',
  recognises: ({ text }) => /^[ \t]*(?:IN|OUT)PUT[ \t]*\(/im.test(text),
  read({ text }, options) {
    const builder = new NetlistBuilder(options);
    forEachLine(text, (raw, line) => {
      const comment = raw.indexOf('#');
      const statement = (comment < 0 ? raw : raw.slice(0, comment)).trim();
      if (statement) readStatement(builder, statement, line);
    });
    return builder.finish(options.name ?? 'circuit');
  },
};

function readStatement(builder: NetlistBuilder, statement: string, line: number): void {
  const gate = GATE.exec(statement);
  if (gate) {
    readGate(builder, gate, line);
    return;
  }
  const port = PORT.exec(statement);
  if (!port) {
    const detail = `Cannot read ${quote(statement)}. A line is INPUT(a), OUTPUT(y) or y = GATE(a, b).`;
    throw inputError('syntax', detail, line);
  }
  const [, direction, name] = port;
  if (direction.toUpperCase() === 'INPUT') builder.addInput(name, builder.net(name), line);
  else builder.addOutput({ name, net: builder.net(name) }, line);
}

function readGate(builder: NetlistBuilder, [, name, spelled, list = '']: string[], line: number): void {
  const nets: number[] = [];
  for (const operand of list.trim() ? list.split(',') : []) {
    const net = operand.trim();
    if (!net || /\s/.test(net)) {
      throw inputError('syntax', `The inputs of ${quote(name)} must be net names between commas.`, line);
    }
    nets.push(builder.net(net));
  }
  addPrimitive(builder, name, spelled, nets, line);
}
