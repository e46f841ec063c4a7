// fflate's reader checks no checksum, and unpacks to the end whatever size was declared.
import { host } from '../host/index.js';
import { dataView, hasSignature } from '../bytes.js';
import type { ThalwegError } from '../errors.js';
import { MAX_BYTES, sizeText } from './limits.js';
import { decode } from './text/decode.js';
import { fault } from './text/places.js';

const [END, END64, ENTRY, LOCAL] = [0x06054b50, 0x06064b50, 0x02014b50, 0x04034b50];
/** In place of a number that is given in the form for huge archives (Zip64), which some programs use for any. */
const ELSEWHERE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export const isZip = (bytes: Uint8Array): boolean => hasSignature(bytes, 'PK\x03\x04', 'PK\x05\x06');

/** A file in a zip. It is unpacked only when it is called for, in memory, and never beyond its size or the limit. */
export interface Packed {
  readonly size: number;
  unpack(): Uint8Array;
}

/** The files of a zip by name. */
export function openZip(bytes: Uint8Array, name: string): Map<string, Packed> {
  const view = dataView(bytes);
  const damaged = (): ThalwegError =>
    fault('bad-zip', name, 'this zip is damaged or cut short. Fetch it again, or unpack it and name the file inside.');
  const unusual = (cause: string): ThalwegError =>
    fault('bad-zip', name, `this zip ${cause}. Unpack it, and name the file inside.`);
  const expect = (at: number, length: number, signature: number): void => {
    if (at < 0 || at + length > bytes.length || view.getUint32(at, true) !== signature) throw damaged();
  };
  let end = bytes.length - 4;
  while (end >= 0 && view.getUint32(end, true) !== END) end--;
  expect(end, 22, END);
  const files = new Map<string, Packed>();
  let [total, at] = [view.getUint16(end + 10, true), view.getUint32(end + 16, true)];
  const long = (from: number): number => {
    if (from < 0 || from + 8 > bytes.length) throw damaged();
    return Number(view.getBigUint64(from, true));
  };
  if (at === ELSEWHERE) {
    expect(long(end - 12), 56, END64);
    [total, at] = [32, 48].map((i) => long(long(end - 12) + i));
  }
  for (let left = total; left > 0; left--) {
    expect(at, 46, ENTRY);
    const [flags, method, nameLength, extra, comment] = [8, 10, 28, 30, 32].map((i) => view.getUint16(at + i, true));
    let longs = at + 46 + nameLength;
    const last = Math.min(longs + extra, bytes.length) - 4;
    while (longs < last && view.getUint16(longs, true) !== 1) longs += 4 + view.getUint16(longs + 2, true);
    const crc = view.getUint32(at + 16, true);
    const [size, packed, local] = [24, 20, 42]
      .map((i) => view.getUint32(at + i, true))
      .map((short) => (short === ELSEWHERE ? long((longs += 8) - 4) : short));
    const rawName = bytes.subarray(at + 46, at + 46 + nameLength);
    if (rawName.includes(0)) throw damaged();
    const inner = decode(rawName, name).text.replaceAll('\\', '/');
    at += 46 + nameLength + extra + comment;
    // macOS adds a twin of each file, which holds only its icon and labels.
    if (inner.endsWith('/') || /(^|\/)(__MACOSX\/|\._)/.test(inner)) continue;
    const unpack = (): Uint8Array => {
      if (flags & 1) throw unusual('has a password');
      if (method !== STORED && method !== DEFLATED) throw unusual('is packed by an unusual method');
      if (size > MAX_BYTES) {
        const cause = `${inner} unpacks to ${sizeText(size)}, and the limit for one file is ${sizeText(MAX_BYTES)}.`;
        throw fault('too-large', name, `${cause} Split it into several.`);
      }
      expect(local, 30, LOCAL);
      const start = local + 30 + view.getUint16(local + 26, true) + view.getUint16(local + 28, true);
      let content = bytes.subarray(start, start + packed);
      try {
        if (method === DEFLATED) content = host.inflateRaw(content, size + 1);
      } catch {
        throw damaged();
      }
      if (content.length !== size || host.crc32(content) !== crc) throw damaged();
      return content;
    };
    files.set(inner, { size, unpack });
  }
  return files;
}
