/**
 * The stored form of plain data that holds typed arrays. It does not depend on the version of Node.
 *
 *     bytes 0 to 3   "FLB1"
 *     bytes 4 to 7   the length of the header
 *     the header     JSON in UTF-8, where each array is {"$array": "i32", "offset": 0, "length": 9}
 *     the data       starts at a multiple of 8 bytes, as does each array; `offset` counts from here
 *
 * Numbers are little-endian, as WebAssembly requires of the machine anyway.
 */
import { damagedFile } from './disk.ts';

const MAGIC = 'FLB1';
const PREFIX_BYTES = 8;
const TYPES = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

type TypeName = keyof typeof TYPES;

interface Placement {
  $array: TypeName;
  offset: number;
  length: number;
}

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;

export function encodeBundle(value: object): Uint8Array {
  const parts: { offset: number; bytes: Uint8Array }[] = [];
  let size = 0;
  // `this[key]` is the value before `toJSON`, which would spell out a Buffer.
  const header = JSON.stringify(value, function (this: Record<string, unknown>, key, plain) {
    const array = this[key];
    if (!ArrayBuffer.isView(array)) return plain;
    const $array = (Object.keys(TYPES) as TypeName[]).find((name) => array instanceof TYPES[name]);
    if (!$array) throw new Error(`A bundle cannot hold a ${array.constructor.name}.`);
    const offset = size;
    parts.push({ offset, bytes: new Uint8Array(array.buffer, array.byteOffset, array.byteLength) });
    size += aligned(array.byteLength);
    return { $array, offset, length: array.byteLength / TYPES[$array].BYTES_PER_ELEMENT } satisfies Placement;
  });
  const headerBytes = Buffer.byteLength(header);
  const start = aligned(PREFIX_BYTES + headerBytes);
  const bundle = Buffer.alloc(start + size);
  bundle.write(MAGIC);
  bundle.writeUInt32LE(headerBytes, MAGIC.length);
  bundle.write(header, PREFIX_BYTES);
  for (const { offset, bytes } of parts) bundle.set(bytes, start + offset);
  return bundle;
}

/** The arrays of the value are views of `content`. */
export function decodeBundle<Value>(content: Uint8Array): Value {
  const { buffer, byteOffset, length } = content.byteOffset % 8 === 0 ? content : new Uint8Array(content);
  const bundle = Buffer.from(buffer, byteOffset, length);
  if (length < PREFIX_BYTES || bundle.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw damagedFile('A stored result');
  const headerEnd = PREFIX_BYTES + bundle.readUInt32LE(MAGIC.length);
  if (headerEnd > length) throw damagedFile('A stored result');
  return JSON.parse(bundle.toString('utf8', PREFIX_BYTES, headerEnd), (_key, value) => {
    if (typeof value?.$array !== 'string') return value;
    const placement: Placement = value;
    const type = TYPES[placement.$array];
    const offset = aligned(headerEnd) + placement.offset;
    if (offset + placement.length * type.BYTES_PER_ELEMENT > length) throw damagedFile('A stored result');
    return new type(buffer as ArrayBuffer, byteOffset + offset, placement.length);
  });
}
