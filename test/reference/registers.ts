/** Shift registers, a cell and a clock at a time. */

/** The cells S1..Sn after a clock, with `inputs` XORed into them. */
export function clockCells({ form, polynomial }, cells, inputs = []) {
  const n = cells.length;
  const r = (k) => Number(polynomial.includes(k));
  const next =
    form === 'external'
      ? [cells.reduce((sum, cell, k) => sum ^ (r(k + 1) & cell), 0), ...cells.slice(0, -1)]
      : [cells[n - 1], ...cells.slice(0, -1).map((cell, k) => cell ^ (r(n - k - 1) & cells[n - 1]))];
  for (const [k, input] of inputs.entries()) next[k % n] ^= input;
  return next;
}

/** Cells as results spell them: in hexadecimal, the first cell lowest. */
export const hexOf = (cells) =>
  `0x${BigInt(`0b${cells.toReversed().join('')}`)
    .toString(16)
    .padStart(Math.ceil(cells.length / 4), '0')}`;

const gcd = (a, b) => (b ? gcd(b, a % b) : a);
const powerOf = (base, exponent, modulus) =>
  [...exponent.toString(2)].reduce(
    (value, digit) => (value * value * (digit === '1' ? base : 1n)) % modulus,
    1n,
  );

/** With these bases, the Miller-Rabin test is exact below 2^64. */
const BASES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n];

function isPrime(n) {
  if (n >> 64n) return false;
  return BASES.every((base) => {
    let exponent = n - 1n;
    for (; exponent % 2n === 0n; exponent /= 2n) if (powerOf(base, exponent / 2n, n) === n - 1n) return true;
    return powerOf(base, exponent, n) === 1n;
  });
}

/** By Pollard's rho method. */
export function primeFactors(n) {
  if (n === 1n) return [];
  const small = BASES.find((base) => n % base === 0n);
  if (small) return [small, ...primeFactors(n / small)];
  if (isPrime(n)) return [n];
  for (let shift = 1n; ; shift++) {
    const step = (x) => (x * x + shift) % n;
    let [slow, fast, factor] = [2n, 2n, 1n];
    while (factor === 1n) {
      [slow, fast] = [step(slow), step(step(fast))];
      factor = gcd(n, (slow - fast + n) % n);
    }
    if (factor !== n) return [...primeFactors(factor), ...primeFactors(n / factor)];
  }
}
