/** How far into the circuit each net lies, so that "furthest" has one meaning, in the user's terms. */
import { groupByKey, type Lists, listAt, shared } from '../../common/arrays.ts';
import { sitesOf } from '../../faults/sites.ts';
import type { Design } from '../../model/design.ts';
import { nodeOf } from '../../model/model.ts';
import { and, leavesOf } from '../../netlist/logic.ts';
import { driversOf, type Netlist, OPEN, outputIndex, readersOf } from '../../netlist/netlist.ts';
import { observableLines } from './effects.ts';

/** Nets are ranked by the most cells on a path to them, then by number. Observation point `p` has rank `nets + p`. */
export interface Places {
  /** What `cellsAfter` has found so far: many faults can stop at one wide net. */
  cellsOfNet: Map<number, number[]>;
  netOfRank: Int32Array;
  rankOfNet: Int32Array;
  /** The highest rank that a wrong value on a line is sure to reach, with only buffers between; -1 if none. */
  rankOfLine: Int32Array;
  /** For each line, 1 if a path leads from it to an observation point. No other line has a rank. */
  observable: Uint8Array;
  readers: Lists;
}

const known = new WeakMap<Design['model'], Places>();

/** A design's places, worked out once. */
export function placesOf(design: Design): Places {
  const places = known.get(design.model) ?? rankPlaces(design);
  known.set(design.model, places);
  return places;
}

/** Whether a site puts its value on its net, as against taking it from there. */
export function drivesNet(netlist: Netlist, site: number): boolean {
  const pin = sitesOf(netlist).pin[site];
  return pin < 0 ? site < netlist.inputs.length : outputIndex(netlist, pin) >= 0;
}

/** The cells through which a path leads from a net to an observation point. */
export function cellsAfter(design: Design, net: number): number[] {
  const { cellsOfNet } = placesOf(design);
  if (!cellsOfNet.has(net)) cellsOfNet.set(net, findCellsAfter(design, net));
  return cellsOfNet.get(net) as number[];
}

function findCellsAfter(design: Design, net: number): number[] {
  const { netlist, model } = design;
  const { readers, observable } = placesOf(design);
  const { ofPin } = sitesOf(netlist);
  const pins = listAt(readers, net).filter((pin) => observable[model.siteLine[ofPin[pin]] >> 1]);
  return [...new Set(pins.map((pin) => netlist.pinCell[pin]))];
}

function rankPlaces({ netlist, model }: Design): Places {
  const { nodeCount, fanin, siteLine, sinks } = model;
  const levels = netLevels(netlist);
  const netOfRank = groupByKey(levels, levels.reduce((most, level) => Math.max(most, level), 0) + 1).items;
  const rankOfNet = new Int32Array(levels.length);
  for (let rank = 0; rank < levels.length; rank++) rankOfNet[netOfRank[rank]] = rank;

  const observable = observableLines(model);
  const rankOfLine = shared(Int32Array, observable.length).fill(-1);
  const sites = sitesOf(netlist);
  for (let site = 0; site < sites.firstOutput; site++) {
    const line = siteLine[site] >> 1;
    if (!observable[line] || !drivesNet(netlist, site)) continue;
    const rank = rankOfNet[sites.net[site]];
    const stem = line < nodeCount ? line : nodeOf(fanin.items[line - nodeCount]);
    rankOfLine[line] = Math.max(rankOfLine[line], rank);
    rankOfLine[stem] = Math.max(rankOfLine[stem], rank);
  }
  for (const [point, sink] of sinks.entries()) rankOfLine[sink] = levels.length + point;
  return { netOfRank, rankOfNet, rankOfLine, observable, readers: readersOf(netlist), cellsOfNet: new Map() };
}

function netLevels(netlist: Netlist): Int32Array {
  const { types, cellType, pinCell, pinStart, pinNet } = netlist;
  const pinsRead = types.map(({ outputs }) =>
    outputs.map(({ logic, enable }) => leavesOf(enable ? and([logic, enable]) : logic)),
  );
  const drivers = driversOf(netlist);
  const levels = new Int32Array(netlist.netNames.length);
  for (const net of netlist.netOrder) {
    for (let at = drivers.start[net]; at < drivers.start[net + 1]; at++) {
      const cell = pinCell[drivers.items[at]];
      for (const pin of pinsRead[cellType[cell]][outputIndex(netlist, drivers.items[at])]) {
        const read = pinNet[pinStart[cell] + pin];
        if (read !== OPEN) levels[net] = Math.max(levels[net], levels[read] + 1);
      }
    }
  }
  return levels;
}
