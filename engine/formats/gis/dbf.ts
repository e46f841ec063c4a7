import { dataView, fromCharCodes } from '../../bytes.js';
import type { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { parseNumber } from '../../value-text.js';
import type { Value } from '../../values.js';
import { decode } from '../text/decode.js';
import { decoderOf, isUtf8 } from '../text/encodings.js';
import { fileError, type Warn } from '../text/places.js';
import type { NamedBytes } from './sidecars.js';
import { checkLayerSize, Row } from './layer.js';

interface Field {
  readonly name: string;
  readonly type: string;
  readonly start: number;
  readonly length: number;
}

/** The code pages that byte 29 of the header may name. 87, "the system's own", says nothing. */
const CODE_PAGES: Record<number, string> = {
  1: '437',
  2: '850',
  3: '1252',
  19: '932',
  38: '866',
  77: '936',
  78: '949',
  79: '950',
  80: '874',
  88: '1252',
  89: '1252',
  100: '852',
  101: '866',
  120: '950',
  121: '949',
  122: '936',
  123: '932',
  124: '874',
  125: '1255',
  126: '1256',
  200: '1250',
  201: '1251',
  202: '1254',
  203: '1253',
  204: '1257',
};
/** The names of the fields, and the values of each record; undefined for a record marked as deleted. */
export function readDbf(
  { name, bytes }: NamedBytes,
  { cpg, encoding, warn }: { cpg?: NamedBytes; encoding?: string; warn: Warn },
): { fields: string[]; records: (Row<Value> | undefined)[] } {
  const damaged = (): ThalwegError =>
    fileError('bad-shapefile', name, 'the table is damaged or cut short. Copy it again, or export the layer again.');
  if (bytes.length < 32) throw damaged();
  const header = dataView(bytes);
  const [total, first, size] = [header.getUint32(4, true), header.getUint16(8, true), header.getUint16(10, true)];
  if (first < 32 || size < 1 || first + total * size > bytes.length) throw damaged();
  const body = bytes.subarray(first, first + total * size);
  const stated = encoding ?? (cpg && decode(cpg.bytes, cpg.name).text.trim());
  const utf8 = isUtf8(body);
  const text = decoderFor(
    stated || (utf8 ? undefined : CODE_PAGES[bytes[29]]),
    utf8,
    encoding ? name : (cpg?.name ?? name),
    warn,
  );

  const fields: Field[] = [];
  let start = 1;
  for (let at = 32; at + 32 <= first && bytes[at] !== 0x0d; at += 32) {
    const given = text(bytes.subarray(at, at + 11)) || `field${fields.length + 1}`;
    // Names are cut to ten letters, which may make two the same.
    const isDuplicate = fields.some((field) => field.name === given);
    const own = isDuplicate ? `${given}_${fields.length + 1}` : given;
    if (isDuplicate) warn(`${name} has two fields named ${given}. The second is read as ${own}.`);
    fields.push({ name: own, type: String.fromCharCode(bytes[at + 11]), start, length: bytes[at + 16] });
    start += bytes[at + 16];
  }
  if (start > size) throw damaged();
  const known = fields.filter((field) => {
    if ('CNFLD'.includes(field.type) && field.length > 0) return true;
    warn(`${name}: the field ${field.name} is of a type that shapefiles do not have, and was left out.`);
    return false;
  });

  checkLayerSize(name, total, known.length);
  const isDeleted = (i: number): boolean => body[i * size] === 0x2a;
  const columnOf = (field: Field): (Value | undefined)[] =>
    Array.from({ length: total }, (_, i) => {
      const at = i * size + field.start;
      const content = isDeleted(i) ? '' : text(body.subarray(at, at + field.length));
      return content === '' ? undefined : parseValue(content, field, () => `${name}, record ${i + 1}`);
    });
  const columns = new Map(known.map((field) => [field.name, columnOf(field)]));
  const records = Array.from({ length: total }, (_, i) => (isDeleted(i) ? undefined : new Row(columns, i)));
  return { fields: [...columns.keys()], records };
}

function parseValue(content: string, { name, type }: Field, place: () => string): Value | undefined {
  if (type === 'C') return content;
  if (type === 'L') return /^[ty]/i.test(content) ? true : /^[fn]/i.test(content) ? false : undefined;
  if (type === 'D') return /^0+$/.test(content) ? undefined : content.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  const number = parseNumber(content.replace(',', '.'));
  // A code of more digits than a number holds must stay text, or two codes could round to one number.
  if (number !== undefined) return /^\d+$/.test(content) && !Number.isSafeInteger(number) ? content : number;
  if (/^(\*+|\.|[+-]?(nan|inf|1\.#.*))$/i.test(content)) return undefined;
  throw fileError(
    'bad-number',
    place(),
    `the field ${name} holds ${describe(content)}, which is not a number. Correct it.`,
  );
}

function decoderFor(page: string | undefined, utf8: boolean, place: string, warn: Warn): (bytes: Uint8Array) => string {
  const stated = page === undefined ? undefined : decoderOf(page);
  const decoder = stated ?? decoderOf(utf8 ? 'utf-8' : 'windows-1252')!;
  let problem = page === undefined && !utf8 ? 'it does not say what its encoding is' : undefined;
  if (page !== undefined && !stated) problem = `the encoding ${describe(page)} is unknown`;
  return (bytes) => {
    const end = bytes.indexOf(0);
    const used = end < 0 ? bytes : bytes.subarray(0, end);
    if (used.every((byte) => byte < 128)) return fromCharCodes(used).trim();
    const text = decoder(used).trim();
    // The last letter may only have been cut in two by the width of its field.
    if (text.slice(0, -1).includes('\uFFFD')) problem ??= 'the text is not in the encoding that is stated';
    if (problem)
      warn(
        `${place}: ${problem}, and a text was read as ${describe(text)}. If that is wrong, give an option such as encoding: 'windows-1250'.`,
      );
    if (problem) problem = '';
    return text;
  };
}
