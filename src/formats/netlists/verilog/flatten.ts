import { OPEN } from '../../../netlist/netlist.ts';
import type { BoxPart, CellPart, Template } from './template.ts';

/** One instance of a module. Net `n` of its template is net `base + n` of the whole design. */
export interface Frame {
  template: Template;
  /** The instance's path, followed by `/`. */
  prefix: string;
  base: number;
  children: Frame[];
}

/** A hierarchy seen as one circuit, in which nets joined by ports and aliases are one. */
export class FlatDesign {
  /** In the order of their `base`; the first is the top. */
  readonly frames: Frame[] = [];
  /** A union-find forest whose roots are the lowest nets, so a net is named from the highest level. */
  private readonly parent: Int32Array;
  private used = 0;

  constructor(top: Template) {
    this.parent = new Int32Array(top.size.nets).map((_, net) => net);
    this.place(top, '');
  }

  /** More than any net's number. */
  get netBound(): number {
    return this.used;
  }

  /** The net of the design that a frame's own net belongs to. */
  net(frame: Frame, own: number): number {
    return own === OPEN ? OPEN : this.root(frame.base + own);
  }

  nameOf(net: number): string {
    let [low, high] = [0, this.frames.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.frames[middle].base <= net) low = middle;
      else high = middle - 1;
    }
    const { prefix, template, base } = this.frames[low];
    return prefix + template.netNames[net - base];
  }

  /** Visits the cells and black boxes in file order, depth first. */
  forEachLeaf(visit: (part: CellPart | BoxPart, frame: Frame) => void, frame = this.frames[0]): void {
    let child = 0;
    for (const part of frame.template.parts) {
      if (part.kind === 'module') this.forEachLeaf(visit, frame.children[child++]);
      else visit(part, frame);
    }
  }

  private place(template: Template, prefix: string): Frame {
    const frame: Frame = { template, prefix, base: this.used, children: [] };
    this.frames.push(frame);
    this.used += template.netNames.length;
    this.join(template.aliases, frame, frame);
    for (const part of template.parts) {
      if (part.kind !== 'module') continue;
      const child = this.place(part.template, `${prefix}${part.name}/`);
      frame.children.push(child);
      this.join(part.links, frame, child);
    }
    return frame;
  }

  private join(pairs: number[], first: Frame, second: Frame): void {
    for (let at = 0; at < pairs.length; at += 2) {
      const [a, b] = [this.net(first, pairs[at]), this.net(second, pairs[at + 1])];
      this.parent[Math.max(a, b)] = Math.min(a, b);
    }
  }

  private root(start: number): number {
    let net = start;
    while (this.parent[net] !== net) {
      this.parent[net] = this.parent[this.parent[net]];
      net = this.parent[net];
    }
    return net;
  }
}
