import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { parseProcess, parseSpecify, parseTable, skipInitial } from './parse-behaviour.ts';
import {
  parseExpression,
  parseOperand,
  parseOptional,
  parseParenthesised,
  parseRange,
} from './parse-expression.ts';
import { InstanceParser } from './parse-instance.ts';
import { type Declaration, type Direction, type Module, rtlError } from './syntax.ts';
import type { Tokens } from './tokens.ts';

const words = (list: string): Set<string> => new Set(list.split(' '));
const DIRECTIONS = words('input output inout');
const NET_TYPES = words('wire tri uwire wand wor triand trior tri0 tri1 supply0 supply1 reg logic');
const PROCESSES = words('always always_ff always_latch always_comb');
const RTL = words(
  'function task generate genvar for if case begin integer real time event typedef enum import assert',
);
const SWITCHES = words('trireg tran tranif0 tranif1 rtran rtranif0 rtranif1 cmos rcmos');

/** Fills in a module or a user-defined primitive, from after its name up to its closing keyword. */
export class ModuleParser {
  private readonly tokens: Tokens;
  private readonly module: Module;
  private readonly instances: InstanceParser;

  constructor(tokens: Tokens, module: Module) {
    this.tokens = tokens;
    this.module = module;
    this.instances = new InstanceParser(tokens, module);
  }

  parse(closing: string): void {
    const { tokens } = this;
    if (tokens.accept('#')) {
      tokens.expect('(');
      if (!tokens.at(')')) this.parameters();
      tokens.expect(')');
    }
    if (tokens.accept('(')) {
      if (tokens.atOneOf(DIRECTIONS)) this.ansiPorts();
      else if (!tokens.at(')')) this.module.ports = tokens.list(() => this.listedPort());
      tokens.expect(')');
    }
    tokens.expect(';');
    while (!tokens.at(closing)) {
      if (tokens.atEnd() || tokens.at('module')) throw tokens.unexpected(quote(closing));
      if (!tokens.accept(';')) this.item();
    }
  }

  private listedPort(): Module['ports'][number] {
    const { tokens } = this;
    if (tokens.accept('.')) return { name: tokens.name(), nets: parseParenthesised(tokens) };
    const nets = parseOptional(tokens);
    return { name: typeof nets === 'string' ? nets : undefined, nets };
  }

  private ansiPorts(): void {
    let declaration = this.declarationHead();
    this.tokens.list(() => {
      if (this.tokens.atOneOf(DIRECTIONS)) declaration = this.declarationHead();
      const name = this.declaredName(declaration);
      this.module.ports.push({ name, nets: name });
    });
  }

  private item(): void {
    const { tokens, module } = this;
    const { line, text } = tokens;
    if (tokens.atOneOf(PROCESSES)) {
      tokens.next();
      module.processes.push(parseProcess(tokens, line));
    } else if (tokens.accept('initial')) skipInitial(tokens, line);
    else if (tokens.accept('table')) module.table = parseTable(tokens);
    else if (tokens.accept('specify')) {
      for (const copy of parseSpecify(tokens)) module.items.push(copy);
      module.isCell = true;
    } else if (tokens.atOneOf(RTL)) throw rtlError(`the keyword ${quote(text)}`, line);
    else if (tokens.atOneOf(SWITCHES)) {
      const detail = `${quote(text)} belongs to a switch-level model, which is not simulated. Use gates or library cells.`;
      throw inputError('switch-level', detail, line);
    } else {
      this.statement();
      tokens.expect(';');
    }
  }

  private statement(): void {
    const { tokens } = this;
    if (tokens.atOneOf(NET_TYPES) || tokens.atOneOf(DIRECTIONS)) {
      const declaration = this.declarationHead();
      tokens.list(() => this.declaredName(declaration));
      // A plain wire is what an undeclared name stands for anyway.
      const { netType, direction, range } = declaration;
      if (netType === 'wire' && !direction && !range) this.module.declarations.pop();
    } else if (tokens.accept('assign')) this.assignments();
    else if (tokens.at('parameter') || tokens.at('localparam')) this.parameters();
    else if (tokens.accept('defparam')) tokens.list(() => this.defparam());
    else if (tokens.at('specparam') || tokens.at('timeunit') || tokens.at('timeprecision')) {
      while (!tokens.at(';')) tokens.take();
    } else if (tokens.atName()) this.instances.parse();
    else throw tokens.unexpected('a declaration, an assign or an instance');
  }

  private declarationHead(): Declaration {
    const { tokens } = this;
    const { line } = tokens;
    const direction = tokens.atOneOf(DIRECTIONS) ? (tokens.take() as Direction) : undefined;
    const netType = tokens.atOneOf(NET_TYPES) ? tokens.take() : undefined;
    if (tokens.accept('(')) tokens.skipGroup();
    if (!tokens.accept('vectored')) tokens.accept('scalared');
    const signed = tokens.accept('signed');
    const declaration = { names: [], direction, netType, signed, range: parseRange(tokens), line };
    tokens.skipDelay();
    this.module.declarations.push(declaration);
    return declaration;
  }

  private declaredName(declaration: Declaration): string {
    const { tokens } = this;
    const { line } = tokens;
    const name = tokens.name();
    declaration.names.push(name);
    if (tokens.at('[')) throw rtlError(`the array ${quote(name)}`, line);
    if (!tokens.accept('=')) return name;
    const value = parseExpression(tokens);
    const isInitialValue = declaration.netType === 'reg' || declaration.netType === 'logic';
    if (!isInitialValue) this.module.items.push({ kind: 'assignment', target: name, value, line });
    return name;
  }

  private assignments(): void {
    const { tokens } = this;
    if (tokens.accept('(')) tokens.skipGroup();
    tokens.skipDelay();
    do {
      const { line } = tokens;
      const target = parseOperand(tokens);
      tokens.expect('=');
      this.module.items.push({ kind: 'assignment', target, value: parseExpression(tokens), line });
    } while (tokens.accept(','));
  }

  private parameters(): void {
    const { tokens } = this;
    let head: Pick<Module['parameters'][number], 'local' | 'range'> = { local: false };
    tokens.list(() => {
      if (tokens.at('parameter') || tokens.at('localparam')) {
        const local = tokens.take() === 'localparam';
        while (['integer', 'int', 'real', 'time', 'logic', 'signed'].some((type) => tokens.accept(type)));
        head = { local, range: parseRange(tokens) };
      }
      const name = tokens.name();
      tokens.expect('=');
      this.module.parameters.push({ name, value: parseExpression(tokens), ...head });
    });
  }

  private defparam(): void {
    const { tokens } = this;
    const instance = tokens.name();
    tokens.expect('.');
    const name = tokens.name();
    tokens.expect('=');
    this.module.defparams.push({ instance, name, value: parseExpression(tokens) });
  }
}
