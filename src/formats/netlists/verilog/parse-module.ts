import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import { parseProcess, parseSpecify, parseTable, skipInitial } from './parse-behaviour.ts';
import { parseExpression, parseOperand, parseRange } from './parse-expression.ts';
import { PRIMITIVES } from './primitives.ts';
import {
  type Declaration,
  type Direction,
  type Expression,
  type Instance,
  type Module,
  rtlError,
  type Shape,
} from './syntax.ts';
import type { Tokens } from './tokens.ts';

const words = (list: string): Set<string> => new Set(list.split(' '));
const DIRECTIONS = words('input output inout');
const NET_TYPES = words('wire tri uwire wand wor triand trior tri0 tri1 supply0 supply1 reg logic');
const STRENGTHS = new Set(
  ['supply', 'strong', 'pull', 'weak', 'highz'].flatMap((each) => [`${each}0`, `${each}1`]),
);
const PROCESSES = words('always always_ff always_latch always_comb');
const RTL = words(
  'function task generate genvar for if case begin integer real time event typedef enum import assert',
);
const SWITCHES = words('trireg tran tranif0 tranif1 rtran rtranif0 rtranif1 cmos rcmos');

/** Fills in a module or a user-defined primitive, from after its name up to its closing keyword. */
export class ModuleParser {
  private readonly tokens: Tokens;
  private readonly module: Module;
  private readonly shapes = new Map<string, Shape>();

  constructor(tokens: Tokens, module: Module) {
    this.tokens = tokens;
    this.module = module;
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
    if (tokens.accept('.')) return { name: tokens.name(), nets: this.inParentheses() };
    const nets = this.optionalExpression();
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
    } else if (tokens.accept('assign')) this.assignments();
    else if (tokens.at('parameter') || tokens.at('localparam')) this.parameters();
    else if (tokens.accept('defparam')) tokens.list(() => this.defparam());
    else if (tokens.at('specparam') || tokens.at('timeunit') || tokens.at('timeprecision')) {
      while (!tokens.at(';')) tokens.take();
    } else if (tokens.atName()) this.instances();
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

  private instances(): void {
    const { tokens } = this;
    const primitive = tokens.atOneOf(PRIMITIVES);
    const type = tokens.take();
    // A strength and the connections of an unnamed gate both begin with a parenthesis.
    let open = tokens.accept('(');
    if (open && tokens.atOneOf(STRENGTHS)) {
      tokens.skipGroup();
      open = false;
    }
    const overrides = open ? undefined : this.overrides();
    do {
      const { line } = tokens;
      const name = !open && tokens.atName() ? tokens.take() : undefined;
      const range = name ? parseRange(tokens) : undefined;
      if (!open) tokens.expect('(');
      open = false;
      const { pins, connections } = this.connections();
      const shape = this.shape({ type, pins, count: connections.length, primitive });
      this.module.items.push({ kind: 'instance', shape, name, range, overrides, connections, line });
    } while (tokens.accept(','));
  }

  /** Parameter values, or the delays that are written in the same way. */
  private overrides(): Instance['overrides'] {
    const { tokens } = this;
    if (!tokens.accept('#')) return undefined;
    if (!tokens.accept('(')) return [{ value: tokens.atName() ? tokens.take() : parseOperand(tokens) }];
    const overrides = tokens.list(() => {
      const name = tokens.accept('.') ? tokens.name() : undefined;
      const value = name ? this.inParentheses() : this.optionalExpression();
      while (tokens.accept(':')) parseExpression(tokens);
      return value === undefined ? [] : [{ name, value }];
    });
    tokens.expect(')');
    return overrides.flat();
  }

  private connections(): { pins?: string[]; connections: Instance['connections'] } {
    const { tokens } = this;
    if (tokens.accept(')')) return { pins: [], connections: [] };
    const pins: string[] | undefined = tokens.at('.') ? [] : undefined;
    const connections = tokens.list(() => {
      if (!pins) return this.optionalExpression();
      tokens.expect('.');
      const pin = tokens.name();
      pins.push(pin);
      return tokens.at('(') ? this.inParentheses() : pin;
    });
    tokens.expect(')');
    return { pins, connections };
  }

  private shape(shape: Shape): Shape {
    const key = `${shape.primitive ? '' : '\\'}${shape.type} ${shape.pins ? `.${shape.pins.join(' ')}` : shape.count}`;
    const known = this.shapes.get(key);
    if (known) return known;
    this.shapes.set(key, shape);
    if (!shape.primitive) this.module.uses.add(shape.type);
    return shape;
  }

  private inParentheses(): Expression | undefined {
    this.tokens.expect('(');
    const expression = this.optionalExpression();
    this.tokens.expect(')');
    return expression;
  }

  private optionalExpression(): Expression | undefined {
    return this.tokens.at(',') || this.tokens.at(')') ? undefined : parseExpression(this.tokens);
  }
}
