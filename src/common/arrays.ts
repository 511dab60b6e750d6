interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  BYTES_PER_ELEMENT: number;
}

/** A zeroed typed array that threads share instead of copying. */
export function shared<T>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

/** A copy of `values` in shared memory. */
export function sharedInts(values: ArrayLike<number>): Int32Array {
  const copy = shared(Int32Array, values.length);
  copy.set(values);
  return copy;
}

/** Lists stored end to end: list `k` is `items[start[k]]` up to `items[start[k + 1]]`. */
export interface Lists {
  start: Int32Array;
  items: Int32Array;
}

/** List `index` as a view. */
export function listAt({ start, items }: Lists, index: number): Int32Array {
  return items.subarray(start[index], start[index + 1]);
}

/** For each key below `keyCount`, the ascending positions in `keys` that hold it. Negative keys are left out. */
export function groupByKey(keys: ArrayLike<number>, keyCount: number): Lists {
  const start = shared(Int32Array, keyCount + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) start[key + 1] += start[key];
  const next = start.slice(0, keyCount);
  const items = shared(Int32Array, start[keyCount]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[next[keys[i]]++] = i;
  return { start, items };
}

/** The number of ones in a 32-bit word. */
export function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The position of the lowest one in a word that is not zero. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** A growing list of 32-bit integers: half the size of an array, and outside the JavaScript heap. */
export class IntList {
  length = 0;
  private items: Int32Array;

  constructor(capacity = 64) {
    this.items = new Int32Array(Math.max(1, capacity));
  }

  /** Appends `value` and returns its position. */
  add(value: number): number {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length] = value;
    return this.length++;
  }

  at(position: number): number {
    return this.items[position];
  }

  /** The list so far, without copying. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
