import { inputError } from '../../common/errors.ts';
import { listSome, quote } from '../../common/wording.ts';
import { CellLookup } from '../../netlist/cell-lookup.ts';
import type { CellType } from '../../netlist/cell-type.ts';
import { hasNoLogic, supplyLevel } from '../../netlist/library.ts';
import { constant, X } from '../../netlist/logic.ts';
import { OPEN } from '../../netlist/netlist.ts';
import type { Cell } from './hierarchy.ts';
import type { NetlistOptions } from './options.ts';

/** An instance of a cell that the file names but does not define. */
export interface CellUse {
  typeName: string;
  /** The net at each connected pin. */
  pins: Map<string, number>;
  /** The pins that the file declares as outputs, if it declares the cell. */
  outputs?: readonly string[];
  line: number;
}

/** Gives the cells of BLIF and EDIF, which connect by pin name, their types from the libraries. */
export class LibraryCells {
  private readonly lookup: CellLookup;
  private readonly options: NetlistOptions;
  private readonly types = new Map<string, { type: CellType; positions: number[] }>();

  constructor(options: NetlistOptions, dialect: { inEdif?: boolean } = {}) {
    this.lookup = new CellLookup(options.libraries, dialect);
    this.options = options;
  }

  /** The type and the nets of a cell; undefined for one with nothing to simulate, such as a filler. */
  resolve(use: CellUse): Pick<Cell, 'type' | 'nets'> | undefined {
    const pins = [...use.pins.keys()];
    const key = `${use.typeName}\n${pins.join('\n')}`;
    const known = this.types.get(key) ?? this.match(use, pins);
    this.types.set(key, known);
    const { type, positions } = known;
    if (hasNoLogic(type)) return undefined;
    const nets = new Array<number>(type.inputs.length + type.outputs.length).fill(OPEN);
    for (const [index, net] of [...use.pins.values()].entries()) {
      if (positions[index] >= 0) nets[positions[index]] = net;
    }
    return { type, nets };
  }

  /** The warnings of all lookups; throws if a cell is unknown and black boxes are not allowed. */
  finish(): string[] {
    return this.lookup.finish(this.options);
  }

  private match(use: CellUse, pins: string[]): { type: CellType; positions: number[] } {
    const { typeName, line } = use;
    const upper = pins.map((pin) => pin.toUpperCase());
    const cell = this.lookup.find(typeName, pins) ?? this.lookup.find(typeName, upper);
    const type = cell?.type ?? this.blackBox(use, pins);
    const own = [...type.inputs, ...type.outputs.map(({ name }) => name)];
    const exact = new Map(own.map((name, position) => [name, position]));
    const folded = new Map(own.map((name, position) => [name.toUpperCase(), position]));
    const positions = pins.map((pin) => exact.get(pin) ?? folded.get(pin.toUpperCase()) ?? -1);
    const stray = pins.find(
      (pin, index) => positions[index] < 0 && supplyLevel(pin) === undefined && !cell?.ports.includes(pin),
    );
    if (stray !== undefined && !hasNoLogic(type)) {
      const detail = `Cell ${quote(typeName)} has no pin ${quote(stray)}. Its pins are ${listSome(own, 30)}.`;
      throw inputError('unknown-pin', detail, line);
    }
    return { type, positions };
  }

  private blackBox({ typeName, outputs, line }: CellUse, pins: string[]): CellType {
    this.lookup.addMissing(typeName, line);
    const driven = new Set(outputs ?? this.lookup.declaredOutputs(typeName));
    return {
      name: typeName,
      inputs: pins.filter((pin) => !driven.has(pin)),
      outputs: pins.filter((pin) => driven.has(pin)).map((name) => ({ name, logic: constant(X) })),
      storage: [],
    };
  }
}
