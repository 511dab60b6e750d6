import { MAX_FANIN } from '../../model/model.ts';
import { widthOf } from './circuit.ts';
import { type Implications, LESSON_HEAD, REASON, REASON_BITS } from './implications.ts';

/** Undoes the decisions that a conflict rests on, and no others, and keeps the search from repeating it. */
export class Backtracker {
  private readonly values: Implications;
  private readonly blamed: Uint8Array;
  /** The clause being learned: one literal of the last decision's depth, and then earlier ones. */
  private lesson: number[] = [];
  /** The blamed values of the last decision's depth that are not yet traced to their causes. */
  private untraced = 0;

  constructor(values: Implications) {
    this.values = values;
    this.blamed = new Uint8Array(values.depthOf.length);
  }

  /** Call it after a conflict at a depth above 0. */
  backtrack(): void {
    const { values, blamed } = this;
    const { trail, depthOf } = values;
    const lesson = [0];
    this.lesson = lesson;
    this.blame(values.clash >> 1);
    this.blameCauses(values.clashReason);
    // Back to the latest value through which every chain of causes runs.
    for (let at = values.size - 1; this.untraced > 0; at--) {
      const variable = trail[at] >> 1;
      if (!blamed[variable]) continue;
      if (--this.untraced === 0) lesson[0] = trail[at] ^ 1;
      else this.blameCauses(values.reasonOf[variable]);
      blamed[variable] = 0;
    }
    for (let at = 1; at < lesson.length; at++) {
      blamed[lesson[at] >> 1] = 0;
      if (depthOf[lesson[at] >> 1] > depthOf[lesson[1] >> 1])
        [lesson[1], lesson[at]] = [lesson[at], lesson[1]];
    }
    values.depth = lesson.length > 1 ? depthOf[lesson[1] >> 1] : 0;
    let size = values.size;
    while (depthOf[trail[size - 1] >> 1] > values.depth) size--;
    values.undo(size);
    values.addLesson(lesson);
  }

  /** Blames every variable of a reason. The one that it implied is blamed already. */
  private blameCauses(reason: number): void {
    const { shape, inputs, lessons, inCone, nodeCount, circuit } = this.values;
    const subject = reason >>> REASON_BITS;
    switch (reason & ((1 << REASON_BITS) - 1)) {
      case REASON.variable:
        this.blame(subject);
        break;
      case REASON.gate:
        this.blame(subject);
        for (let pin = 0; pin < widthOf(shape[subject]); pin++)
          this.blame(inputs[MAX_FANIN * subject + pin] >> 1);
        break;
      case REASON.difference:
        for (let plane = 0; plane < 3; plane++) this.blame(plane * nodeCount + subject);
        break;
      case REASON.path:
        this.blame(2 * nodeCount + subject);
        for (let at = circuit.readers.start[subject]; at < circuit.readers.start[subject + 1]; at++) {
          const reader = circuit.readers.items[at] >> 1;
          if (inCone[reader]) this.blame(2 * nodeCount + reader);
        }
        break;
      case REASON.lesson:
        for (let at = 0; at < lessons[subject]; at++) this.blame(lessons[subject + LESSON_HEAD + at] >> 1);
    }
  }

  private blame(variable: number): void {
    const { values } = this;
    if (this.blamed[variable] || values.depthOf[variable] <= 0) return;
    this.blamed[variable] = 1;
    if (values.depthOf[variable] === values.depth) this.untraced++;
    else this.lesson.push(values.literalOf(variable) ^ 1);
  }
}
