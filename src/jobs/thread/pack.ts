/**
 * Plain data in shared memory, so that the main thread can keep it and hand it to any thread without ever
 * unpacking or copying it. The form is V8's own, so it never leaves the process.
 */
import { DefaultDeserializer, DefaultSerializer } from 'node:v8';
import { shared } from '../../common/arrays.ts';

export interface Packed {
  bytes: Uint8Array;
  /** The value's arrays that were in shared memory already. */
  views: ArrayBufferView[];
}

/** The hooks that Node documents for subclasses, which its type declarations lack. */
declare module 'v8' {
  interface Serializer {
    _writeHostObject(view: ArrayBufferView): void;
  }
  interface Deserializer {
    _readHostObject(): ArrayBufferView;
  }
}

/** Stands in place of a view's number, from 1, where the array itself follows. */
const INLINE = 0;

export function pack(value: unknown): Packed {
  const views: ArrayBufferView[] = [];
  const serializer = new DefaultSerializer();
  serializer._writeHostObject = (view) => {
    const isShared = view.buffer instanceof SharedArrayBuffer;
    serializer.writeUint32(isShared ? views.push(view) : INLINE);
    if (!isShared) DefaultSerializer.prototype._writeHostObject.call(serializer, view);
  };
  serializer.writeHeader();
  serializer.writeValue(value);
  const written = serializer.releaseBuffer();
  const bytes = shared(Uint8Array, written.length);
  bytes.set(written);
  return { bytes, views };
}

export function unpack({ bytes, views }: Packed): unknown {
  const deserializer = new DefaultDeserializer(bytes);
  deserializer._readHostObject = () => {
    const number = deserializer.readUint32();
    return number === INLINE
      ? DefaultDeserializer.prototype._readHostObject.call(deserializer)
      : views[number - 1];
  };
  deserializer.readHeader();
  return deserializer.readValue();
}

export function packedBytes({ bytes, views }: Packed): number {
  const buffers = new Set(views.map(({ buffer }) => buffer));
  return [...buffers].reduce((sum, { byteLength }) => sum + byteLength, bytes.length);
}
