import zlib from 'node:zlib';
import type { ThalwegError } from '../../errors.js';
import { decode, fault, MOST_BYTES } from '../text/file.js';

const [END, ENTRY, LOCAL] = [0x06054b50, 0x02014b50, 0x04034b50];
const [STORED, DEFLATED] = [0, 8];

export const isZip = (bytes: Buffer): boolean => ['504b0304', '504b0506'].includes(bytes.toString('hex', 0, 4));

/** The files of a zip by name. Each is unpacked only when it is called for, in memory, and never beyond the limit. */
export function openZip(bytes: Buffer, name: string): Map<string, () => Buffer> {
  const damaged = (): ThalwegError =>
    fault('bad-zip', name, 'this zip is damaged or cut short. Fetch it again, or unpack it and name the file inside.');
  const unusual = (cause: string): ThalwegError =>
    fault('bad-zip', name, `this zip ${cause}. Unpack it, and name the file inside.`);
  const expect = (at: number, length: number, signature: number): void => {
    if (at < 0 || at + length > bytes.length || bytes.readUInt32LE(at) !== signature) throw damaged();
  };
  const end = bytes.lastIndexOf(Buffer.from('504b0506', 'hex'));
  expect(end, 22, END);
  const files = new Map<string, () => Buffer>();
  let at = bytes.readUInt32LE(end + 16);
  if (at === 0xffffffff) throw unusual('is in the form for huge archives (Zip64)');
  for (let left = bytes.readUInt16LE(end + 10); left > 0; left--) {
    expect(at, 46, ENTRY);
    const [flags, method, nameLength, extra, comment] = [8, 10, 28, 30, 32].map((i) => bytes.readUInt16LE(at + i));
    const [crc, packed, size, local] = [16, 20, 24, 42].map((i) => bytes.readUInt32LE(at + i));
    const rawName = bytes.subarray(at + 46, at + 46 + nameLength);
    if (rawName.includes(0)) throw damaged();
    const inner = decode(rawName, name).text.replaceAll('\\', '/');
    at += 46 + nameLength + extra + comment;
    // macOS adds a twin of each file, which holds only its icon and labels.
    if (inner.endsWith('/') || /(^|\/)(__MACOSX\/|\._)/.test(inner)) continue;
    files.set(inner, () => {
      if (flags & 1) throw unusual('has a password');
      if (method !== STORED && method !== DEFLATED) throw unusual('is packed by an unusual method');
      if (size === 0xffffffff) throw unusual('is in the form for huge archives (Zip64)');
      if (size > MOST_BYTES) {
        const [has, most] = [size, MOST_BYTES].map((n) => Math.ceil(n / 2 ** 20));
        throw fault(
          'too-large',
          name,
          `${inner} unpacks to ${has} MB, and the limit for one file is ${most} MB. Split it into several.`,
        );
      }
      expect(local, 30, LOCAL);
      const start = local + 30 + bytes.readUInt16LE(local + 26) + bytes.readUInt16LE(local + 28);
      let content = bytes.subarray(start, start + packed);
      try {
        if (method === DEFLATED) content = zlib.inflateRawSync(content, { maxOutputLength: size + 1 });
      } catch {
        throw damaged();
      }
      // Node has crc32 from 20.15 on.
      if (content.length !== size || (zlib.crc32?.(content) ?? crc) !== crc) throw damaged();
      return content;
    });
  }
  return files;
}
