import {
  parseExpression,
  parseOperand,
  parseOptional,
  parseParenthesised,
  parseRange,
} from './parse-expression.ts';
import { PRIMITIVES } from './primitives.ts';
import type { Instance, Module, Shape } from './syntax.ts';
import type { Tokens } from './tokens.ts';

const STRENGTHS = new Set(
  ['supply', 'strong', 'pull', 'weak', 'highz'].flatMap((each) => [`${each}0`, `${each}1`]),
);

/** Adds instances of gates, cells and modules to a module. */
export class InstanceParser {
  private readonly tokens: Tokens;
  private readonly module: Module;
  private readonly shapes = new Map<string, Shape>();
  /** By type name. Most instances are written as the last of their type, and need no key. */
  private readonly recentShapes = new Map<string, Shape>();

  constructor(tokens: Tokens, module: Module) {
    this.tokens = tokens;
    this.module = module;
  }

  /** One statement, from its type name up to its semicolon. */
  parse(): void {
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
      const value = name ? parseParenthesised(tokens) : parseOptional(tokens);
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
      if (!pins) return parseOptional(tokens);
      tokens.expect('.');
      const pin = tokens.name();
      pins.push(pin);
      return tokens.at('(') ? parseParenthesised(tokens) : pin;
    });
    tokens.expect(')');
    return { pins, connections };
  }

  private shape(shape: Shape): Shape {
    const recent = this.recentShapes.get(shape.type);
    if (recent && isAlike(recent, shape)) return recent;
    const key = `${shape.primitive ? '' : '\\'}${shape.type} ${shape.pins ? `.${shape.pins.join(' ')}` : shape.count}`;
    const known = this.shapes.get(key) ?? shape;
    this.shapes.set(key, known);
    this.recentShapes.set(shape.type, known);
    if (!shape.primitive) this.module.uses.add(shape.type);
    return known;
  }
}

function isAlike(a: Shape, b: Shape): boolean {
  if (a.count !== b.count || a.primitive !== b.primitive) return false;
  return a.pins && b.pins ? a.pins.every((pin, k) => pin === b.pins?.[k]) : a.pins === b.pins;
}
