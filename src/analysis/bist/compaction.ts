/**
 * What each fault does to each signature. By linearity that is the XOR of the weights of its wrong bits, and those
 * are its stem's: so a stem's weight under each pattern is summed once, and each fault takes those under its row.
 */
import { lowestBit, shared } from '../../common/arrays.ts';
import type { Span } from '../../engine/block.ts';
import type { Crew, Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { BLOCK_PATTERNS, BLOCK_WORDS, forEachWord } from '../dictionary/response.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import { type Compactor, Misr, wiringOf } from './misr.ts';
import type { Signatures } from './signatures.ts';
import { type Detection, runSweep, type Sweep, sweepOf, type Visitor } from './sweep.ts';

type Effects = Pick<Signatures, 'errors' | 'firstFailing'>;

interface Work extends Effects {
  sweep: Sweep;
  compactor: Compactor;
}

class Tally {
  private readonly work: Work;
  private readonly misr: Misr;
  private readonly wiring: ReturnType<typeof wiringOf>;
  private readonly weights: Uint32Array;
  /** For the stem in hand and each analyser: the patterns that fail there, and by limb and pattern their weights. */
  private readonly failing: Uint32Array[];
  private readonly sums: Int32Array[];
  private readonly reached = new Set<number>();

  constructor(work: Work) {
    const { register, groups } = work.compactor;
    const { design, stimulus } = work.sweep.simulation;
    this.work = work;
    this.misr = new Misr(register, stimulus.source.count);
    this.wiring = wiringOf(work.compactor, design.model.sinks.length);
    this.weights = new Uint32Array(BLOCK_PATTERNS * register.width * this.misr.limbs);
    this.failing = groups.map(() => new Uint32Array(BLOCK_WORDS));
    this.sums = groups.map(() => new Int32Array(BLOCK_PATTERNS * this.misr.limbs));
  }

  enter({ first, count }: Span): Visitor {
    this.misr.weigh(this.weights, count, this.work.sweep.simulation.stimulus.source.count - first - count);
    return (response, detections) => {
      forEachWord(response, this.addWord);
      for (const analyser of this.reached) {
        for (const detection of detections) this.addFault(detection, analyser, first);
        this.failing[analyser].fill(0);
        this.sums[analyser].fill(0);
      }
      this.reached.clear();
    };
  }

  private readonly addWord = (point: number, word: number, wrong: number): void => {
    const { weights } = this;
    const { width, limbs } = this.misr;
    const analyser = this.wiring.analyserOf[point];
    const cell = this.wiring.cellOf[point];
    const sums = this.sums[analyser];
    this.reached.add(analyser);
    this.failing[analyser][word] |= wrong;
    for (let limb = 0; limb < limbs; limb++) {
      for (let bits = wrong | 0; bits; bits &= bits - 1) {
        const pattern = 32 * word + lowestBit(bits);
        sums[limb * BLOCK_PATTERNS + pattern] ^= weights[(pattern * width + cell) * limbs + limb];
      }
    }
  };

  private addFault({ fault, row }: Detection, analyser: number, first: number): void {
    const { errors, firstFailing } = this.work;
    const { limbs } = this.misr;
    const failing = this.failing[analyser];
    const sums = this.sums[analyser];
    let start = 0;
    while (start < row.length && !(row[start] & failing[start])) start++;
    if (start === row.length) return;
    const slot = fault * this.sums.length + analyser;
    lower(firstFailing, slot, first + 32 * start + lowestBit(row[start] & failing[start]));
    for (let limb = 0; limb < limbs; limb++) {
      let error = 0;
      for (let word = start; word < row.length; word++) {
        const at = limb * BLOCK_PATTERNS + 32 * word;
        for (let bits = row[word] & failing[word]; bits; bits &= bits - 1)
          error ^= sums[at + lowestBit(bits)];
      }
      Atomics.xor(errors, slot * limbs + limb, error);
    }
  }
}

/** An atomic minimum, in which -1 is above all. */
function lower(firsts: Int32Array, slot: number, pattern: number): void {
  for (
    let known = Atomics.load(firsts, slot);
    known < 0 || pattern < known;
    known = Atomics.load(firsts, slot)
  )
    Atomics.compareExchange(firsts, slot, known, pattern);
}

const tallyErrors = defineTask(import.meta.url, 'tallyErrors', (work: Work, seat: Seat) => {
  const tally = new Tally(work);
  runSweep(work.sweep, seat, (block) => tally.enter(block));
});

/** Every point that is observed must be in one of the compactor's groups. */
export function compactErrors(simulation: Simulation, compactor: Compactor, crew: Crew): Effects {
  const slots = simulation.faults.codes.length * compactor.groups.length;
  const errors = shared(Uint32Array, slots * wordsFor(compactor.register.width));
  const firstFailing = shared(Int32Array, slots).fill(-1);
  const sweep = sweepOf(simulation, crew.threads);
  crew.together(tallyErrors, { sweep, compactor, errors, firstFailing }, sweep.spans.length);
  return { errors, firstFailing };
}
