import { MAX_DEPTH } from '../limits.js';
import { fileError, lineAt, placeOf, type TextFile } from './places.js';

export type XmlAttributes = Record<string, string>;

/** What reads the inside of one element. */
export interface XmlReader {
  /** Returns the reader of a child's content, or nothing to skip it. */
  child?(name: string, attributes: XmlAttributes, line: number): XmlReader | undefined | void;
  /** `line` is that on which the piece ends. */
  text?(text: string, line: number): void;
}

// XML turns a tab in an attribute into a space, but OpenFLUID keeps it, and datasets give their separators that way.
const ATTRIBUTE_WITH_TAB =
  /=(?<=\b(?:value|colsep|dtformat)=)(?:"[^"<\t]{0,200}\t[^"<]{0,200}"|'[^'<\t]{0,200}\t[^'<]{0,200}')/g;

/** Reads a file without building a tree. A DTD is ignored, so its entities are never expanded or fetched. */
export async function readXml(file: TextFile, document: XmlReader): Promise<void> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser();
  const readers: (XmlReader | undefined | void)[] = [document];
  const opened: [string, number][] = [];
  let closed: [string, number] | undefined;
  let line = 1;

  parser.on('opentagstart', () => void (line = parser.line - Number(parser.column === 0)));
  parser.on('opentag', ({ name, attributes }) => {
    if (readers.length > MAX_DEPTH) {
      const text = `elements are nested more than ${MAX_DEPTH} deep. Close each one before the next opens.`;
      throw fileError('too-deep', placeOf(file, line), text);
    }
    opened.push([name, line]);
    readers.push(readers[readers.length - 1]?.child?.(name, attributes, line));
  });
  parser.on('closetag', () => {
    readers.pop();
    closed = opened.pop();
  });
  const onText = (text: string): void => readers[readers.length - 1]?.text?.(text, parser.line);
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    // Rows of dashes inside a comment are against the standard, and harmless.
    if (cause === 'malformed comment') return;
    const ampersand = /entity|unclosed tag|unexpected end/.test(cause) ? findAmpersand(file.text) : undefined;
    const [at, text] = ampersand ?? [
      parser.line,
      explain(cause, cause === 'unexpected close tag' ? closed : opened.at(-1)),
    ];
    throw fileError('bad-xml', placeOf(file, at), text);
  });

  // The declaration is dropped, since the text is decoded already and editors put blank lines or comments before it.
  const declaration = /<\?xml\s[^<>]{0,200}\?>/.exec(file.text.slice(0, 10_000));
  const start = declaration ? declaration.index + declaration[0].length : 0;
  if (declaration) parser.write(file.text.slice(0, declaration.index) + declaration[0].replace(/[^\n]/g, ''));
  const text = file.text.slice(start).replace(ATTRIBUTE_WITH_TAB, (attribute) => attribute.replaceAll('\t', '&#9;'));
  parser.write(text).close();
}

/** The parser reads on from a bare & to the next semicolon, so its own line would be far from the fault. */
function findAmpersand(text: string): [number, string] | undefined {
  for (const { 0: found, index } of text.matchAll(/<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|&#?\w{0,40};?/g)) {
    if (found[0] !== '&' || /^&(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);/.test(found)) continue;
    const cure = found.endsWith(';')
      ? `the entity ${found} is not expanded. Write its text in its place.`
      : 'XML does not allow a bare &. Write it as &amp;.';
    return [lineAt(text, index), cure];
  }
  return undefined;
}

function explain(cause: string, element: [string, number] | undefined): string {
  if (element && /^(unclosed tag|unexpected close tag)/.test(cause)) {
    const [name, line] = element;
    return `the <${name}> of line ${line} is not closed. End it with /> or with </${name}>.`;
  }
  if (/root element|outside of root/.test(cause)) {
    return `this is not an XML document (${cause}). All its content must lie inside one element, such as <openfluid>.`;
  }
  return `a tag is broken (${cause}). Look for a missing quote, < or > on this line or just before it.`;
}

/** An element to write. Attributes that are undefined are left out. */
export function element(
  name: string,
  attributes: Readonly<Record<string, string | number | undefined>> = {},
  children: readonly string[] = [],
): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(String(value)).replace(/["\t\n]/g, reference)}"`,
  );
  const start = `<${name}${written.join('')}`;
  if (children.length === 0) return `${start}/>`;
  return `${start}>\n  ${children.join('\n').replaceAll('\n', '\n  ')}\n</${name}>`;
}

/** Text as the content of an element. */
export function escapeXml(text: string): string {
  const control = /(?![\t\n\r\x7F-\x9F])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.exec(text);
  if (control) {
    const cure = `XML cannot hold the character ${JSON.stringify(control[0])}. Take it out of the text.`;
    throw fileError('bad-text', JSON.stringify(text.slice(0, 60)), cure);
  }
  return text.replace(
    /[&<>\r\uFEFF]/g,
    (char) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[char] ?? reference(char),
  );
}

const reference = (char: string): string => `&#${char.charCodeAt(0)};`;

/** A whole file of OpenFLUID 2.2. */
export function openfluidXml(sections: readonly string[]): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('openfluid', { format: 'fluidx 4' }, sections)}\n`;
}
