// fflate's reader checks no checksum, and unpacks to the end whatever size was declared.
import zlib from 'node:zlib';
import type { ThalwegError } from '../errors.js';
import { MAX_BYTES, sizeText } from './limits.js';
import { decode } from './text/decode.js';
import { fault } from './text/places.js';

const [END, END64, ENTRY, LOCAL] = [0x06054b50, 0x06064b50, 0x02014b50, 0x04034b50];
/** In place of a number that is given in the form for huge archives (Zip64), which some programs use for any. */
const ELSEWHERE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export const isZip = (bytes: Buffer): boolean => ['504b0304', '504b0506'].includes(bytes.toString('hex', 0, 4));

/** A file in a zip. It is unpacked only when it is called for, in memory, and never beyond its size or the limit. */
export interface Packed {
  readonly size: number;
  unpack(): Buffer;
}

/** The files of a zip by name. */
export function openZip(bytes: Buffer, name: string): Map<string, Packed> {
  const damaged = (): ThalwegError =>
    fault('bad-zip', name, 'this zip is damaged or cut short. Fetch it again, or unpack it and name the file inside.');
  const unusual = (cause: string): ThalwegError =>
    fault('bad-zip', name, `this zip ${cause}. Unpack it, and name the file inside.`);
  const expect = (at: number, length: number, signature: number): void => {
    if (at < 0 || at + length > bytes.length || bytes.readUInt32LE(at) !== signature) throw damaged();
  };
  const end = bytes.lastIndexOf(Buffer.from('504b0506', 'hex'));
  expect(end, 22, END);
  const files = new Map<string, Packed>();
  let [total, at] = [bytes.readUInt16LE(end + 10), bytes.readUInt32LE(end + 16)];
  const long = (from: number): number => {
    if (from < 0 || from + 8 > bytes.length) throw damaged();
    return Number(bytes.readBigUInt64LE(from));
  };
  if (at === ELSEWHERE) {
    expect(long(end - 12), 56, END64);
    [total, at] = [32, 48].map((i) => long(long(end - 12) + i));
  }
  for (let left = total; left > 0; left--) {
    expect(at, 46, ENTRY);
    const [flags, method, nameLength, extra, comment] = [8, 10, 28, 30, 32].map((i) => bytes.readUInt16LE(at + i));
    let longs = at + 46 + nameLength;
    const last = Math.min(longs + extra, bytes.length) - 4;
    while (longs < last && bytes.readUInt16LE(longs) !== 1) longs += 4 + bytes.readUInt16LE(longs + 2);
    const crc = bytes.readUInt32LE(at + 16);
    const [size, packed, local] = [24, 20, 42]
      .map((i) => bytes.readUInt32LE(at + i))
      .map((short) => (short === ELSEWHERE ? long((longs += 8) - 4) : short));
    const rawName = bytes.subarray(at + 46, at + 46 + nameLength);
    if (rawName.includes(0)) throw damaged();
    const inner = decode(rawName, name).text.replaceAll('\\', '/');
    at += 46 + nameLength + extra + comment;
    // macOS adds a twin of each file, which holds only its icon and labels.
    if (inner.endsWith('/') || /(^|\/)(__MACOSX\/|\._)/.test(inner)) continue;
    const unpack = (): Buffer => {
      if (flags & 1) throw unusual('has a password');
      if (method !== STORED && method !== DEFLATED) throw unusual('is packed by an unusual method');
      if (size > MAX_BYTES) {
        const cause = `${inner} unpacks to ${sizeText(size)}, and the limit for one file is ${sizeText(MAX_BYTES)}.`;
        throw fault('too-large', name, `${cause} Split it into several.`);
      }
      expect(local, 30, LOCAL);
      const start = local + 30 + bytes.readUInt16LE(local + 26) + bytes.readUInt16LE(local + 28);
      let content = bytes.subarray(start, start + packed);
      try {
        if (method === DEFLATED) content = zlib.inflateRawSync(content, { maxOutputLength: size + 1 });
      } catch {
        throw damaged();
      }
      if (content.length !== size || zlib.crc32(content) !== crc) throw damaged();
      return content;
    };
    files.set(inner, { size, unpack });
  }
  return files;
}
