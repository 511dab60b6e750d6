/** Formats that have no word for a scan chain carry it in a comment: `# chain {"name": …}`. */
import { inputError } from '../../common/errors.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { flipFlopsOf } from '../../netlist/netlist.ts';
import type { FileChain } from '../../patterns/pattern-file.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** What follows the comment sign. */
export const CHAIN_NOTE = ' chain {"';

/** The chains of a stimulus by name. */
export function describeChains(netlist: Netlist, { chains = [] }: Stimulus): FileChain[] {
  const flipFlops = flipFlopsOf(netlist);
  return chains.map((chain) => ({
    name: chain.name,
    input: netlist.inputs[chain.input].name,
    output: netlist.outputs[chain.output].name,
    cells: chain.flipFlops.map((index) => flipFlops[index].name),
  }));
}

export function chainNotes(netlist: Netlist, stimulus: Stimulus, sign: string): string[] {
  return describeChains(netlist, stimulus).map((chain) => `${sign} chain ${JSON.stringify(chain)}`);
}

/** The chain in a comment that starts with its sign, if it holds one. */
export function readChainNote(comment: string, line: number): FileChain[] {
  if (!comment.startsWith(CHAIN_NOTE, 1)) return [];
  let value: unknown;
  try {
    value = JSON.parse(comment.slice(comment.indexOf('{')));
  } catch {
    // `toChain` says what is expected.
  }
  return [toChain(value, line)];
}

export function toChain(value: unknown, line?: number): FileChain {
  const { name, input, output, cells } = (value ?? {}) as Record<string, unknown>;
  const isText = (item: unknown): item is string => typeof item === 'string';
  if (isText(name) && isText(input) && isText(output)) {
    if (cells === undefined || (Array.isArray(cells) && cells.every(isText)))
      return { name, input, output, cells };
  }
  const detail = 'A chain is written {"name": "c1", "input": "si", "output": "so", "cells": ["q1", "q2"]}.';
  throw inputError('syntax', detail, line);
}
