import { inputError } from '../../../common/errors.ts';
import { listSome, quote } from '../../../common/wording.ts';
import type { Direction } from '../hierarchy.ts';
import { type Form, memberNames, type Name, nameIn, widthOf, within } from './forms.ts';

/** One view of a cell: its ports and, unless it is a library cell, its contents. */
export interface View {
  /** The cell's name. */
  name: string;
  cell: Cell;
  /** By key, each port with the position of its first member in `pins`. */
  ports: Map<string, Name & { offset: number }>;
  pins: { name: string; direction: Direction; line: number }[];
  /** The forms that hold instances and nets: the interface, the contents, their pages and net bundles. */
  scopes: Form[];
  isLeaf: boolean;
}

interface Cell {
  library: string;
  key: string;
  views: Map<string, View>;
}

/** An array takes a few bytes at any length, so the members of all arrays are counted against the file's size. */
const MEMBERS_BEYOND_FILE = 2 ** 18;
const MAX_DIMENSIONS = 16;

/** The cells of a file's libraries. */
export class Views {
  private readonly cells = new Map<string, Cell>();
  private budget: number;

  constructor(edif: Form, fileLength: number) {
    this.budget = fileLength + MEMBERS_BEYOND_FILE;
    for (const library of within(edif, 'library', 'external')) {
      for (const form of within(library, 'cell')) {
        const { key, name } = nameIn(form);
        const cell: Cell = { library: nameIn(library).key, key, views: new Map() };
        for (const view of within(form, 'view'))
          cell.views.set(nameIn(view).key, this.readView(view, cell, name));
        if (this.cells.has(`${cell.library} ${key}`)) {
          throw inputError('duplicate-name', `Two cells of a library are named ${quote(name)}.`, form.line);
        }
        this.cells.set(`${cell.library} ${key}`, cell);
      }
    }
  }

  /** The members of a declared name. */
  expand(name: Name, line: number): string[] {
    const isSound = name.shape.length <= MAX_DIMENSIONS && !name.shape.includes(0);
    // Each member has its own copy of the name.
    const cost = widthOf(name.shape) * Math.ceil((name.name.length + 1) / 64);
    this.charge(isSound ? cost : Number.POSITIVE_INFINITY, name, line);
    return memberNames(name);
  }

  /** Counts members that are made or connected. */
  charge(members: number, { name }: Name, line: number): void {
    this.budget -= members;
    if (this.budget < 0)
      throw inputError('syntax', `The size of array ${quote(name)} is out of range.`, line);
  }

  /** The view that a `viewRef` within `user` means. */
  referredTo(viewRef: Form, user: View): View {
    const [cellRef] = within(viewRef, 'cellref');
    const { views } = cellRef ? this.cellOf(cellRef, user.cell.library) : user.cell;
    const { key, name } = nameIn(viewRef);
    const view = views.get(key);
    if (view) return view;
    throw inputError('syntax', `The cell has no view ${quote(name)}.`, viewRef.line);
  }

  /** The cell called `name`, else the design's, else the only one with contents that no other uses. */
  top(edif: Form, name: string | undefined): View {
    const all = [...this.cells.values()].flatMap(
      ({ views }) => [...views.values()].find(({ isLeaf }) => !isLeaf) ?? [],
    );
    const [cellRef] = within(within(edif, 'design')[0], 'cellref');
    let found = all.filter((view) => view.name === name || view.cell.key === name?.toLowerCase());
    if (name === undefined && cellRef) {
      const designed = this.cellOf(cellRef, '');
      found = all.filter(({ cell }) => cell === designed);
    } else if (name === undefined) {
      const used = new Set(all.flatMap((view) => this.instancesOf(view).map((instance) => instance.view)));
      found = all.filter((view) => !used.has(view));
    }
    if (found.length === 1) return found[0];
    const choice = listSome((found.length > 0 ? found : all).map((view) => view.name));
    if (!choice) throw inputError('no-outputs', 'No cell of the file has contents. Is it a library?');
    throw inputError(
      found.length > 0 ? 'ambiguous-top' : 'unknown-top',
      `Set top to one of the cells ${choice}.`,
    );
  }

  instancesOf(user: View): { form: Form; view: View }[] {
    return user.scopes
      .flatMap((scope) => within(scope, 'instance'))
      .map((form) => {
        const [viewRef] = within(form, 'viewref');
        if (!viewRef) throw inputError('syntax', 'An instance needs a (viewRef …) to its cell.', form.line);
        return { form, view: this.referredTo(viewRef, user) };
      });
  }

  private cellOf(cellRef: Form, ownLibrary: string): Cell {
    const [libraryRef] = within(cellRef, 'libraryref');
    const { key, name } = nameIn(cellRef);
    const cell = this.cells.get(`${libraryRef ? nameIn(libraryRef).key : ownLibrary} ${key}`);
    if (cell) return cell;
    const detail = `Cell ${quote(name)} is not declared in the library that this names. Write the file with its external libraries.`;
    throw inputError('unknown-cell', detail, cellRef.line);
  }

  private readView(form: Form, cell: Cell, name: string): View {
    const [declarations] = within(form, 'interface');
    const scopes = within(form, 'contents').flatMap(scopesIn);
    const isLeaf = !scopes.some((scope) => within(scope, 'instance', 'net').length > 0);
    const view: View = { name, cell, ports: new Map(), pins: [], scopes, isLeaf };
    if (declarations) scopes.push(declarations);
    for (const port of within(declarations, 'port', 'portbundle')) {
      const declared = nameIn(port);
      if (port.keyword === 'portbundle' || view.ports.has(declared.key)) {
        const detail = `Port ${quote(declared.name)} is a bundle, or is declared twice. Declare each port or array once.`;
        throw inputError('syntax', detail, port.line);
      }
      view.ports.set(declared.key, { ...declared, offset: view.pins.length });
      const direction = directionOf(port);
      for (const member of this.expand(declared, port.line))
        view.pins.push({ name: member, direction, line: port.line });
    }
    return view;
  }
}

function scopesIn(form: Form): Form[] {
  return [form, ...within(form, 'page', 'netbundle', 'listofnets').flatMap(scopesIn)];
}

function directionOf(port: Form): Direction {
  const [form] = within(port, 'direction');
  const direction = form ? String(form.items[0]).toLowerCase() : 'inout';
  if (direction === 'input' || direction === 'output' || direction === 'inout') return direction;
  throw inputError('syntax', 'A direction is INPUT, OUTPUT or INOUT.', form.line);
}
