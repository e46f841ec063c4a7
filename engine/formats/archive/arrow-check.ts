// The Arrow library trusts each count in a file's metadata, and a wrong count makes the process run out of memory. So
// the metadata is checked here first. It is a FlatBuffer, and the slot numbers are those of the Arrow format.
import { dataView, hasSignature } from '../../bytes.js';
import { assertValid } from './schema.js';

/** Int, FloatingPoint, Utf8 and FixedSizeList: all that format 1 has. */
const TYPES = [2, 3, 5, 16];
const RECORD_BATCH = 3;

/** Refuses an Arrow file that lists more items than fit in its size. A position outside it throws a RangeError. */
export function checkArrow(bytes: Uint8Array, name: string): void {
  const problem = `${name} is not a valid Arrow file`;
  const file = dataView(bytes);
  let bytesLeft = bytes.length;
  const follow = (data: DataView, at: number): number => at + data.getInt32(at, true);
  /** Where a slot of the table that `pointer` leads to lies; 0 if it is absent. */
  const slot = (data: DataView, pointer: number, number: number): number => {
    const table = follow(data, pointer);
    const index = table - data.getInt32(table, true);
    const offset = 4 + 2 * number < data.getInt16(index, true) ? data.getInt16(index + 4 + 2 * number, true) : 0;
    return offset && table + offset;
  };
  const items = (data: DataView, pointer: number, number: number, size: number): number[] => {
    const at = slot(data, pointer, number);
    const length = at && data.getInt32(follow(data, at), true);
    assertValid(length >= 0 && (bytesLeft -= length * size) >= 0, problem);
    return Array.from({ length }, (_, i) => follow(data, at) + 4 + i * size);
  };
  const position = (data: DataView, at: number): number => {
    const value = Number(data.getBigUint64(at, true));
    assertValid(value <= bytes.length, problem);
    return value;
  };
  const checkField = (field: number): void => {
    const [type, dictionary] = [2, 4].map((number) => slot(file, field, number));
    assertValid(TYPES.includes(bytes[type]) && !dictionary, problem);
    items(file, field, 6, 4);
    items(file, field, 5, 4).forEach(checkField);
  };

  assertValid(hasSignature(bytes, 'ARROW1'), problem);
  const footer = bytes.length - 10 - file.getInt32(bytes.length - 10, true);
  const schema = slot(file, footer, 1);
  items(file, schema, 1, 4).forEach(checkField);
  items(file, schema, 2, 4);
  items(file, footer, 4, 4);
  assertValid(items(file, footer, 2, 24).length === 0, problem);
  for (const block of items(file, footer, 3, 24)) {
    const start = position(file, block) + 8;
    const message = dataView(bytes.subarray(start, start + file.getUint32(start - 4, true)));
    assertValid(
      file.getInt32(start - 8, true) === -1 && message.getUint8(slot(message, 0, 1)) === RECORD_BATCH,
      problem,
    );
    const batch = slot(message, 0, 2);
    for (const node of items(message, batch, 1, 16)) position(message, node);
    items(message, batch, 2, 16);
    items(message, batch, 4, 8);
    items(message, 0, 4, 4);
  }
}
