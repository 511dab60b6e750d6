/** The ATPG models of Tessent and FAN_ATPG: `model NAME (ports) ( input (A) () output (Z) ( primitive = …; ) )`. */
import { quote } from '../../common/wording.ts';
import { unmodelled } from '../../netlist/library.ts';
import { Budget } from '../budget.ts';
import { libraryOf } from '../netlists/verilog/library.ts';
import { type Expression, emptyModule, type Module } from '../netlists/verilog/syntax.ts';
import { Tokens } from '../netlists/verilog/tokens.ts';
import { firstWord } from './liberty/syntax.ts';
import type { LibraryFormat } from './options.ts';

type Terminals = (Expression | undefined)[];

const LOW: Expression = { kind: 'literal', bits: '0' };
const THREE_STATES = new Map([
  ['_tsh', 'bufif1'],
  ['_tsl', 'bufif0'],
  ['_tshi', 'notif1'],
  ['_tsli', 'notif0'],
]);
/** Attributes that change a model's function in ways that are not read. */
const UNREAD = new Set(['function', 'macro', 'array']);

export const mdt: LibraryFormat = {
  name: 'mdt',
  recognises: ({ text }) => /^(model|array_delimiter|library_format_version)\b/.test(firstWord(text) ?? ''),
  read({ text }, { name = 'cells' }) {
    const budget = new Budget(text.length);
    const tokens = new Tokens(text, budget);
    const modules = new Map<string, Module>();
    for (tokens.next(); !tokens.atEnd() || modules.size === 0; ) {
      if (tokens.accept('model')) {
        const model = parseModel(tokens);
        modules.set(model.name, model);
      } else skipAttribute(tokens);
    }
    return libraryOf({ modules, budget, warnings: [] }, name);
  },
};

/** A model as the Verilog module that means the same. */
function parseModel(tokens: Tokens): Module {
  const model = emptyModule(tokens.text, tokens.line);
  tokens.name();
  model.ports = namesOf(tokens).map((name) => ({ name, nets: name }));
  tokens.expect('(');
  while (!tokens.accept(')')) {
    const { text, line } = tokens;
    if (text !== 'input' && text !== 'output' && text !== 'inout' && text !== 'intern') {
      parseAttribute(tokens, model);
      continue;
    }
    tokens.next();
    model.declarations.push({
      names: namesOf(tokens).flatMap((name) => name ?? []),
      direction: text === 'intern' ? undefined : text,
      line,
    });
    tokens.expect('(');
    while (!tokens.accept(')')) parseAttribute(tokens, model);
  }
  return model;
}

function parseAttribute(tokens: Tokens, model: Module): void {
  const { text, line } = tokens;
  if (!tokens.accept('primitive') && !tokens.accept('instance')) {
    if (UNREAD.has(text)) model.problem ??= unmodelled(`it has the attribute ${quote(text)}`);
    skipAttribute(tokens);
    return;
  }
  tokens.expect('=');
  const spelled = tokens.name();
  if (tokens.atName()) tokens.next();
  for (const [type, connections] of translate(spelled, namesOf(tokens), `q ${model.items.length}`)) {
    const shape = { type, count: connections.length, primitive: THREE_STATES.has(spelled) };
    model.items.push({ kind: 'instance', shape, connections, line });
  }
  tokens.expect(';');
}

/** The instances that do what one of the format's does. `spare` names a net that the model does not use. */
function translate(type: string, terminals: Terminals, spare: string): [string, Terminals][] {
  const [a, b, c, d, q = spare, complement] = terminals;
  const threeState = THREE_STATES.get(type);
  if (threeState) return [[threeState, [c, a, b]]];
  if (type === '_mux') return [[type, [c, a, b, d]]];
  if (type !== '_dff' && type !== '_dlat') return [[type, terminals]];
  if (terminals.length > 6) return [[`${type} with several clocks`, terminals]];
  return [
    [type, [a ?? LOW, b ?? LOW, c, d, q]],
    ['_inv', [q, complement]],
  ];
}

/** A list in parentheses, in which a place may be empty. */
function namesOf(tokens: Tokens): (string | undefined)[] {
  tokens.expect('(');
  const names = tokens.at(')') ? [] : tokens.list(() => (tokens.atName() ? tokens.take() : undefined));
  tokens.expect(')');
  return names;
}

function skipAttribute(tokens: Tokens): void {
  tokens.name();
  while (!tokens.accept(';')) tokens.take();
}
