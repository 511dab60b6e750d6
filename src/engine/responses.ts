import type { Design } from '../model/design.ts';
import { literal } from '../model/model.ts';
import { type BitMatrix, createMatrix, unknownPlane, usedBits } from '../patterns/bit-matrix.ts';
import type { Stimulus } from '../patterns/stimulus.ts';
import { Probe } from './probe.ts';

/** The fault-free values of scan patterns: a column for each observation point. */
export function goodResponses({ model }: Pick<Design, 'model'>, stimulus: Stimulus): BitMatrix {
  const responses = createMatrix(model.sinks.length, stimulus.source.count);
  const probe = new Probe(model, stimulus);
  for (let first = 0; first < responses.count; first += probe.blockPatterns) {
    const count = probe.load(first);
    model.sinks.forEach((sink, point) => {
      const at = point * responses.stride + first / 32;
      const ones = probe.isTrue(literal(sink));
      const unknown = probe
        .isTrue(literal(sink, 1))
        .map((zero, word) => ~(zero | ones[word]) & usedBits(count, word));
      responses.ones.set(ones, at);
      if (unknown.some(Boolean)) unknownPlane(responses).set(unknown, at);
    });
  }
  probe.close();
  return responses;
}
