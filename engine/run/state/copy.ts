import { isObject, mapContents, writeContents, type Contents } from '../../code/contents.js';
import type { Recorded, Successors } from '../../code/recorded.js';

/** Gives a maker of empty objects. Views that share a buffer go on sharing one. */
function emptyMaker(): (object: object) => object {
  const buffers = new Map<ArrayBufferLike, ArrayBuffer>();
  const bufferLike = (buffer: ArrayBufferLike): ArrayBuffer => {
    if (!buffers.has(buffer)) buffers.set(buffer, new ArrayBuffer(buffer.byteLength));
    return buffers.get(buffer)!;
  };
  return (object: object): object => {
    if (Array.isArray(object)) return [];
    if (object instanceof ArrayBuffer) return bufferLike(object);
    if (ArrayBuffer.isView(object)) {
      const { buffer, byteOffset, length = object.byteLength, [Symbol.toStringTag]: type } = object as Uint8Array;
      return new globalThis[type](bufferLike(buffer), byteOffset, length);
    }
    if (object instanceof RegExp) return new RegExp(object);
    return object instanceof Date
      ? new Date(0)
      : object instanceof Map
        ? new Map()
        : object instanceof Set
          ? new Set()
          : {};
  };
}

/** A state with objects of its own, made from a record. Units, events, handles and functions are shared. */
export function copyState({ value, contents }: Recorded): unknown {
  const copies = new Map<object, object>();
  const emptyLike = emptyMaker();
  for (const object of contents.keys()) if (typeof object !== 'function') copies.set(object, emptyLike(object));
  const copyOf = (item: unknown): unknown => (isObject(item) && copies.get(item)) || item;
  for (const [object, copy] of copies) writeContents(copy, mapContents(contents.get(object)!, copyOf));
  return copyOf(value);
}

/** Makes a state refer to the successors of some objects and classes, in place. Gives the state, or its successor. */
export function replaceReferences({ value, contents }: Recorded, successors: Successors): unknown {
  const successorOf = (item: unknown): unknown => successors.get(item as object) ?? item;
  if (successors.size > 0) {
    for (const [object, held] of contents)
      if (!successors.has(object)) writeContents(object, mapContents(held, successorOf));
  }
  return successorOf(value);
}

/** Makes a state's objects hold what was recorded, as `adjust` gives it for each. */
export function restoreState(
  { contents }: Recorded,
  adjust: (object: object, recorded: Contents) => Contents | undefined = (_, recorded) => recorded,
): void {
  // An object that has been frozen since cannot be written to, so a new one takes its place.
  const thawed = new Map<unknown, object>();
  for (const [object, { isExtensible }] of contents)
    if (isExtensible && typeof object === 'object' && !Object.isExtensible(object))
      thawed.set(object, emptyMaker()(object));
  for (const [object, recorded] of contents) {
    const held = adjust(object, recorded);
    if (held)
      writeContents(
        thawed.get(object) ?? object,
        thawed.size > 0 ? mapContents(held, (each) => thawed.get(each) ?? each) : held,
      );
  }
}
