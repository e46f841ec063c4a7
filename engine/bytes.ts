// Bytes and text, by what browsers and Node have in common.

const encoder = new TextEncoder();
/** A call takes only so many arguments. */
const CHUNK = 8192;

export const utf8Bytes = (text: string): Uint8Array => encoder.encode(text);

/** For reading numbers. A position outside the bytes throws a RangeError. */
export const dataView = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The text that has one character for each code. Of bytes, this is their reading as Latin-1. */
export function fromCharCodes(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < codes.length; at += CHUNK) {
    const chunk = codes.length > CHUNK ? codes.subarray(at, at + CHUNK) : codes;
    text += Reflect.apply(String.fromCharCode, undefined, chunk);
  }
  return text;
}

/** Whether the bytes begin with a signature, in which each character stands for one byte. */
export const hasSignature = (bytes: Uint8Array, ...signatures: string[]): boolean =>
  signatures.some((signature) => fromCharCodes(bytes.subarray(0, signature.length)) === signature);

export const toBase64 = (bytes: Uint8Array): string => btoa(fromCharCodes(bytes));

export function fromBase64(text: string): Uint8Array {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}
