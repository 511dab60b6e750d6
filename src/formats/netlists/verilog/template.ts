import type { CellType } from '../../../netlist/cell-type.ts';
import type { Trit } from '../../../netlist/logic.ts';
import type { Binding } from './binding.ts';
import type { Direction, Module } from './syntax.ts';

/** A module with its parameters set, in single bits. Its nets are numbered from 0. */
export interface Template {
  netNames: string[];
  /** Each bit of each port, in the order of the declarations and from left to right. */
  portBits: { net: number; direction: Direction; line: number }[];
  /** The port list; each has its lowest bit first. */
  ports: { name: string; nets: number[] }[];
  /** The ports that are declared with a range. */
  buses: string[];
  parts: Part[];
  /** Pairs of nets that are one. */
  aliases: number[];
  /** A `weak` tie gives way to any driver. */
  ties: { net: number; value: Trit; weak: boolean; line: number }[];
  /** Once flattened. `weight` is the memory for nets, pins, instances and names, in units of a net. */
  size: { cells: number; nets: number; depth: number; weight: number };
}

export type Part = CellPart | ModulePart | BoxPart;

export interface CellPart {
  kind: 'cell';
  name: string;
  type: CellType;
  nets: number[];
  line: number;
}

export interface ModulePart {
  kind: 'module';
  name: string;
  template: Template;
  /** Pairs of a net outside and a net inside. */
  links: number[];
}

/** An instance of something that has no model. */
export interface BoxPart {
  kind: 'box';
  name: string;
  box: Box;
  pins: { name: string; port: string; net: number }[];
  line: number;
}

export interface Box {
  name: string;
  reason?: string;
  /** Its port list and its outputs, where a declaration gives them. */
  ports?: string[];
  outputs?: string[];
}

/** What an instance's type name stands for. */
export type Target =
  | { kind: 'cell'; binding: Binding }
  | { kind: 'module'; module: Module }
  | { kind: 'box'; box: Box }
  | { kind: 'nothing' };
