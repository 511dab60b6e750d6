import { FaultlineError } from '../../src/common/errors.ts';
import { InputFile } from '../../src/formats/text.ts';

const NUMBERS = ['0', '-1', '1', '65536', '2147483648', '99999999999999999999', '1e9', '0.5'];
const SNIPPETS = [...'()[]{}<>"\'\\/*#;:,.=&|!~`%\n\0\xff', '/*', '//', '__proto__', 'constructor'];

/** A seeded generator of integers below a bound. */
function picker(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % bound;
  };
}

/** Lets `edit` change the pieces that `pattern` cuts a text into, at a random place. */
const onPieces = (pattern, edit) => (text, pick) => {
  const pieces = text.match(pattern) ?? [''];
  edit(pieces, pick(pieces.length), pick);
  return pieces.join('');
};

const [BYTES, WORDS, LINES] = [/./gs, /\w+|\s+|./gs, /[^\n]*\n|[^\n]+/g];
const MUTATIONS = [
  ...[BYTES, WORDS, LINES].flatMap((unit) => [
    onPieces(unit, (pieces, at) => pieces.splice(at, 1)),
    onPieces(unit, (pieces, at, pick) => pieces.splice(at, 0, pieces[pick(pieces.length)])),
    onPieces(unit, (pieces, at, pick) => pieces.splice(at, 1, pieces[pick(pieces.length)])),
  ]),
  onPieces(BYTES, (pieces, at) => pieces.splice(at)),
  onPieces(BYTES, (pieces, at, pick) => pieces.splice(at, 1, String.fromCharCode(pick(256)))),
  onPieces(WORDS, (pieces, at, pick) => pieces.splice(at, pick(2), SNIPPETS[pick(SNIPPETS.length)])),
  onPieces(WORDS, (pieces, at) =>
    pieces.splice(
      at,
      0,
      pieces
        .slice(at, at + 2)
        .join('')
        .slice(0, 8)
        .repeat(3000),
    ),
  ),
  onPieces(/\D*\d+|\D+/g, (pieces, at, pick) => {
    pieces[at] = pieces[at].replace(/\d+/, NUMBERS[pick(NUMBERS.length)]);
  }),
  onPieces(/\W*\w+|\W+/g, (pieces, at, pick) => {
    pieces[at] = pieces[at].replace(/\w+/, pieces[pick(pieces.length)].replace(/\W+/, ''));
  }),
];

/** `sample` (a string or bytes) with one to three random edits, the same for the same seed. */
export function mutate(sample, seed) {
  const pick = picker(seed);
  let text = Buffer.from(sample).toString('latin1');
  for (let edits = 1 + pick(3); edits > 0; edits--) text = MUTATIONS[pick(MUTATIONS.length)](text, pick);
  return Buffer.from(text, 'latin1');
}

/**
 * Calls `read` with an `InputFile` for each of `runs` mutations of `sample`, and throws if anything but a
 * `FaultlineError` comes out. Returns how many were accepted and refused. `FAULTLINE_FUZZ_RUNS` overrides `runs`.
 */
export function fuzz(sample, read, { runs = 300, seed = 1 } = {}) {
  const outcome = { accepted: 0, refused: 0 };
  for (let run = 0; run < Number(process.env.FAULTLINE_FUZZ_RUNS ?? runs); run++) {
    const bytes = mutate(sample, seed * 1_000_003 + run * 7919);
    try {
      read(new InputFile(bytes));
      outcome.accepted++;
    } catch (cause) {
      if (!(cause instanceof FaultlineError)) {
        throw new Error(`Mutation ${run} crashed the reader:\n${bytes.toString('latin1', 0, 4000)}`, {
          cause,
        });
      }
      outcome.refused++;
    }
  }
  return outcome;
}
