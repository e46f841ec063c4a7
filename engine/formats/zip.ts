// fflate's reader is not used: it verifies no checksum, and does not stop at the declared size.
import { host } from '../host/index.js';
import { dataView, hasSignature } from '../bytes.js';
import type { ThalwegError } from '../errors.js';
import { MAX_BYTES, sizeText } from './limits.js';
import { decode } from './text/decode.js';
import { fileError } from './text/places.js';

const [END, END64, ENTRY, LOCAL] = [0x06054b50, 0x06064b50, 0x02014b50, 0x04034b50];
/** Marks a number that is stored in the Zip64 extension. Some programs use Zip64 for small archives too. */
const ZIP64_MARKER = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export const isZip = (bytes: Uint8Array): boolean => hasSignature(bytes, 'PK\x03\x04', 'PK\x05\x06');

/** A file in a zip. It is unpacked only on demand, in memory, and never beyond its size or the limit. */
export interface ZipEntry {
  readonly size: number;
  unpack(): Uint8Array;
}

/** The files of a zip by name. */
export function openZip(bytes: Uint8Array, name: string): Map<string, ZipEntry> {
  const view = dataView(bytes);
  const damaged = (): ThalwegError =>
    fileError(
      'bad-zip',
      name,
      'this zip is damaged or cut short. Fetch it again, or unpack it and name the file inside.',
    );
  const unsupported = (cause: string): ThalwegError =>
    fileError('bad-zip', name, `this zip ${cause}. Unpack it, and name the file inside.`);
  const expect = (at: number, length: number, signature: number): void => {
    if (at < 0 || at + length > bytes.length || view.getUint32(at, true) !== signature) throw damaged();
  };
  let end = bytes.length - 4;
  while (end >= 0 && view.getUint32(end, true) !== END) end--;
  expect(end, 22, END);
  const files = new Map<string, ZipEntry>();
  let [total, at] = [view.getUint16(end + 10, true), view.getUint32(end + 16, true)];
  const readUint64 = (from: number): number => {
    if (from < 0 || from + 8 > bytes.length) throw damaged();
    return Number(view.getBigUint64(from, true));
  };
  if (at === ZIP64_MARKER) {
    expect(readUint64(end - 12), 56, END64);
    [total, at] = [32, 48].map((i) => readUint64(readUint64(end - 12) + i));
  }
  for (let left = total; left > 0; left--) {
    expect(at, 46, ENTRY);
    const [flags, method, nameLength, extra, comment] = [8, 10, 28, 30, 32].map((i) => view.getUint16(at + i, true));
    let zip64At = at + 46 + nameLength;
    const last = Math.min(zip64At + extra, bytes.length) - 4;
    while (zip64At < last && view.getUint16(zip64At, true) !== 1) zip64At += 4 + view.getUint16(zip64At + 2, true);
    const crc = view.getUint32(at + 16, true);
    const [size, packed, local] = [24, 20, 42]
      .map((i) => view.getUint32(at + i, true))
      .map((value) => (value === ZIP64_MARKER ? readUint64((zip64At += 8) - 4) : value));
    const rawName = bytes.subarray(at + 46, at + 46 + nameLength);
    if (rawName.includes(0)) throw damaged();
    const inner = decode(rawName, name).text.replaceAll('\\', '/');
    at += 46 + nameLength + extra + comment;
    // macOS adds a second file for each, which holds only its icon and labels.
    if (inner.endsWith('/') || /(^|\/)(__MACOSX\/|\._)/.test(inner)) continue;
    const unpack = (): Uint8Array => {
      if (flags & 1) throw unsupported('has a password');
      if (method !== STORED && method !== DEFLATED) throw unsupported('is packed by an unusual method');
      if (size > MAX_BYTES) {
        const cause = `${inner} unpacks to ${sizeText(size)}, and the limit for one file is ${sizeText(MAX_BYTES)}.`;
        throw fileError('too-large', name, `${cause} Split it into several.`);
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
