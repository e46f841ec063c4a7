import { fromCharCodes } from '../../bytes.js';

/** The upper halves of the code pages of DOS, which Node lacks, and which spreadsheets still offer for CSV and dBASE. */
const DOS_PAGES = new Map([
  [
    '437',
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xA0',
  ],
  [
    '850',
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xAD±‗¾¶§÷¸°¨·¹³²■\xA0',
  ],
  [
    '852',
    'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xAD˝˛ˇ˘§÷¸°¨˙űŘř■\xA0',
  ],
]);

const NUMBERED = new Map([
  ['866', 'ibm866'],
  ['932', 'shift_jis'],
  ['936', 'gbk'],
  ['949', 'euc-kr'],
  ['950', 'big5'],
  ['10000', 'macintosh'],
  ['65001', 'utf-8'],
]);

/** What Cyrillic, Asian scripts, UTF-8 or the accents of DOS and old Macs turn into when they are taken for Windows-1252. */
export const GARBLED =
  /[\u00A1-\u00FF\u0192\u2018-\u2022]{4,}|Ã[\u00A0-\u00BF]|\p{Ll}[\u0081\u017D\u0160\u0178\u02C6\u0192\u2021\u2030]|\p{L}[\u201A\u201E\u201D]\p{Ll}|\u0192.\u0192/u;

type Decoder = (bytes: Uint8Array) => string;

/** What decodes an encoding, named as on the web, by Windows or in a .cpg; undefined if it is unknown. */
export function decoderOf(encoding: string): Decoder | undefined {
  const code = String(encoding)
    .trim()
    .replace(/^(ansi|oem|cp|ibm|windows)[ _-]?(?=\d)/i, '')
    .replace(/^(?:iso)?[ _-]?8859[ _-]?(\d+)$/i, 'iso-8859-$1');
  const upper = DOS_PAGES.get(code);
  if (upper) {
    return (bytes) =>
      fromCharCodes(Uint16Array.from(bytes, (byte) => (byte < 128 ? byte : upper.charCodeAt(byte - 128))));
  }
  try {
    const decoder = new TextDecoder(/^\d+$/.test(code) ? (NUMBERED.get(code) ?? `windows-${code}`) : code);
    // Streaming avoids a shortcut in some releases of Node that reads Windows-1252 as Latin-1.
    return (bytes) => decoder.decode(bytes, { stream: decoder.encoding !== 'utf-8' }) + decoder.decode();
  } catch {
    return undefined;
  }
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** UTF-16 or UTF-8; failing those, what XML declares. Undefined if nothing shows it. */
export function findEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 400);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) > sample.length / 4) return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  // An editor that saves in its own code page leaves a declaration of UTF-8 as it was.
  const declared = /<\?xml[^>]*\sencoding=["'](?!utf)([\w-]+)/i.exec(fromCharCodes(sample))?.[1];
  return declared && decoderOf(declared) ? declared : undefined;
}
