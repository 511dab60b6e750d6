/** The signatures of the good circuit, clock by clock. A bit that is X or not strobed is masked: it enters as 0. */
import type { Span } from '../../engine/block.ts';
import { Probe } from '../../engine/probe.ts';
import { sequenceResponses } from '../../engine/sequential/good.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { literal } from '../../model/model.ts';
import { usedBits, wordsFor } from '../../patterns/bit-matrix.ts';
import { spansOf } from '../dictionary/origins.ts';
import { BLOCK_PATTERNS, BLOCK_WORDS, forEachBit } from '../dictionary/response.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import { type Compactor, Misr } from './misr.ts';

export interface GoodSignatures {
  /** For each stop, the limbs of each analyser. */
  states: Uint32Array[];
  /** The points at which an X had to be masked. */
  unknownPoints: number[];
}

interface GoodBlock extends Span {
  read(point: number): { ones: Uint32Array; unknown?: Uint32Array };
}

function* goodBlocks(
  { design, stimulus, request }: Omit<Simulation, 'faults'>,
  crew: Crew,
): Iterable<GoodBlock> {
  const spans = spansOf({ first: 0, count: stimulus.source.count });
  if (request.mode === 'sequential') {
    const { ones, unknown, stride } = sequenceResponses(design, stimulus, request, () => crew.checkpoint());
    for (const span of spans) {
      const part = (plane: Uint32Array, point: number): Uint32Array =>
        plane.subarray(point * stride + span.first / 32).subarray(0, wordsFor(span.count));
      yield {
        ...span,
        read: (point) => ({ ones: part(ones, point), unknown: unknown && part(unknown, point) }),
      };
    }
    return;
  }
  const probe = new Probe(design.model, stimulus, { blockPatterns: BLOCK_PATTERNS });
  try {
    for (const span of spans) {
      probe.load(span.first);
      const read = (point: number) => {
        const [ones, zeros] = [0, 1].map((inverted) =>
          probe.isTrue(literal(design.model.sinks[point], inverted)),
        );
        return {
          ones,
          unknown: zeros.map((zero, word) => ~(zero | ones[word]) & usedBits(span.count, word)),
        };
      };
      yield { ...span, read };
    }
  } finally {
    probe.close();
  }
}

/** The analysers after each pattern of `stops`, which ascend. With `skipping`, no other pattern is applied. */
export function goodSignatures(
  simulation: Omit<Simulation, 'faults'>,
  { register, groups }: Compactor,
  { stops, skipping = false }: { stops: ArrayLike<number>; skipping?: boolean },
  crew: Crew,
): GoodSignatures {
  const { strobes } = simulation.stimulus;
  const misr = new Misr(register, 1);
  const { width, limbs } = misr;
  const state = new Uint32Array(groups.length * limbs);
  const states: Uint32Array[] = [];
  const unknownPoints = new Set<number>();
  const inputs = new Uint32Array(BLOCK_PATTERNS * state.length);

  /** Sets one input bit for each pattern of a block: the XOR of the points that share a cell. */
  const enter = (block: GoodBlock, analyser: number, cell: number): void => {
    const sum = new Uint32Array(BLOCK_WORDS);
    for (let input = cell; input < groups[analyser].length; input += width) {
      const point = groups[analyser][input];
      const { ones, unknown } = block.read(point);
      for (let word = 0; word < ones.length; word++) {
        const looked = strobes ? strobes.ones[point * strobes.stride + block.first / 32 + word] : -1;
        sum[word] ^= ones[word] & looked;
        if (unknown && unknown[word] & looked) unknownPoints.add(point);
      }
    }
    forEachBit(sum, (pattern) => {
      inputs[pattern * state.length + analyser * limbs + (cell >> 5)] |= 1 << cell;
    });
  };

  for (const block of goodBlocks(simulation, crew)) {
    crew.checkpoint();
    inputs.fill(0);
    for (const [analyser, { length }] of groups.entries())
      for (let cell = 0; cell < Math.min(width, length); cell++) enter(block, analyser, cell);
    for (let pattern = 0; pattern < block.count; pattern++) {
      const isStop = stops[states.length] === block.first + pattern;
      if (skipping && !isStop) continue;
      for (let at = 0; at < state.length; at += limbs) misr.clock(state, at);
      for (let at = 0; at < state.length; at++) state[at] ^= inputs[pattern * state.length + at];
      if (isStop) states.push(state.slice());
    }
  }
  return { states, unknownPoints: [...unknownPoints].sort((a, b) => a - b) };
}
