import { expect, it } from 'vitest';
import { logicOfTable } from '../../src/netlist/factor.ts';
import { evaluate, input, X } from '../../src/netlist/logic.ts';
import { randomStream } from '../../src/patterns/random.ts';

it('gives logic that is X only where the known inputs leave the function open', () => {
  const random = randomStream(11);
  for (let run = 0; run < 300; run++) {
    const pins = Array.from({ length: 1 + (run % 5) }, (_, pin) => pin);
    const density = random();
    const table = Array.from({ length: 1 << pins.length }, () =>
      run % 7 === 0 && random() < 0.2 ? X : Number(random() < density),
    );
    const logic = logicOfTable(pins.map(input), (row) => table[row]);
    const vectors = Array.from({ length: 3 ** pins.length }, (_, code) =>
      pins.map((pin) => Math.floor(code / 3 ** pin) % 3),
    );
    const exact = (trits) => {
      const values = new Set(
        table.filter((_, row) => trits.every((trit, pin) => trit === X || trit === ((row >> pin) & 1))),
      );
      return values.size === 1 ? [...values][0] : X;
    };
    expect(vectors.map((trits) => evaluate(logic, (pin) => trits[pin]))).toEqual(vectors.map(exact));
  }
});
