// Puts a notebook into the built page. `thalweg export` runs this too, so it uses neither the DOM nor Node.
import { textOf } from '../draw/unpack.js';
import { findMixedStates } from './mixed-states.js';

/** A cell, as far as a page shows it. Nothing in it is trusted, its types included. */
export interface PageCell {
  type: string;
  source: string;
  /** Collapsed in JupyterLab, or tagged `hide-input`. */
  folded: boolean;
  outputs: Record<string, unknown>[];
  /** Data URLs, by the address that the Markdown gives. */
  images: Record<string, string>;
  /** Whether one of the page's warnings is about its outputs. */
  flagged: boolean;
}

export interface PageData {
  name: string;
  /** What the reader must know before trusting the outputs. */
  warnings: string[];
  cells: PageCell[];
}

interface StoredCell {
  cell_type?: string;
  source?: unknown;
  metadata?: { tags?: unknown; thalweg?: unknown; jupyter?: { source_hidden?: boolean } };
  execution_count?: number | null;
  outputs?: Record<string, unknown>[];
  attachments?: Record<string, Record<string, unknown>>;
}

const MAX_EXCERPT = 40;
const SLOT = '<script id="notebook" type="application/json">';
const IMAGE_TYPES: Record<string, string> = {
  png: 'png',
  jpg: 'jpeg',
  jpeg: 'jpeg',
  gif: 'gif',
  webp: 'webp',
  svg: 'svg+xml',
};
/** An image in Markdown or in HTML, or the target of a reference. */
const ADDRESSES =
  /!\[[^\]]*\]\(\s*(?:<([^>]+)>|((?:[^\s()]|\([^\s()]*\))+))|<img\b[^<>]*?\ssrc\s*=\s*(?:"([^"]+)"|'([^']+)')|^ {0,3}\[[^\]]+\]:\s*(\S+\.(?:png|jpe?g|gif|webp|svg))\b/gim;

/** An address with its escapes undone, under which `images` knows it. */
export function plainAddress(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

const hasTag = ({ metadata }: StoredCell, ...tags: string[]): boolean =>
  Array.isArray(metadata?.tags) && metadata.tags.some((tag) => tags.includes(tag));

const shownSource = (cell: StoredCell): string =>
  hasTag(cell, 'remove-cell', 'remove-input') ? '' : textOf(cell.source);

const shownOutputs = (cell: StoredCell): PageCell['outputs'] =>
  hasTag(cell, 'remove-cell', 'remove-output') ? [] : (cell.outputs ?? []);

/** A cell's number among all the cells, and the start of its code unless the author keeps that out of the page. */
function nameOf(cell: StoredCell, index: number): string {
  const [line] = shownSource(cell).trim().split(/\r?\n/);
  return `cell ${index + 1}${line && ` (${line.length > MAX_EXCERPT ? `${line.slice(0, MAX_EXCERPT)}…` : line})`}`;
}

/** `readImage` gives a file in base64, by its path from the notebook's folder. */
export async function assemble(
  template: string,
  notebook: object,
  name: string,
  readImage: (path: string) => Promise<string>,
): Promise<{ html: string; warnings: string[] }> {
  const warnings = new Set<string>();
  const cells: PageCell[] = [];
  const stored = (notebook as { cells: StoredCell[] }).cells;
  const mixed = findMixedStates(
    stored.map((cell, index) => ({
      name: nameOf(cell, index),
      record: cell.metadata?.thalweg,
      executionCount: cell.execution_count,
      hasOutputs: shownOutputs(cell).length > 0,
    })),
  );
  for (const [index, cell] of stored.entries()) {
    if (hasTag(cell, 'remove-cell')) continue;
    const { cell_type: type = 'raw', metadata, attachments } = cell;
    const text = shownSource(cell);
    const images = new Map<string, string>();
    for (const match of type === 'markdown' ? text.replace(/(`+)[^]*?\1/g, '').matchAll(ADDRESSES) : []) {
      const address = plainAddress(match.slice(1).find(Boolean)!);
      try {
        if (!address.startsWith('data:')) images.set(address, await dataUrl(address, attachments, readImage));
      } catch (error) {
        warnings.add(`The picture ${address} is not in the page: ${(error as Error).message}`);
      }
    }
    const folded = hasTag(cell, 'hide-input') || Boolean(metadata?.jupyter?.source_hidden);
    const flagged = mixed.some((warning) => warning.cells.includes(index));
    cells.push({
      type,
      source: text,
      folded,
      outputs: shownOutputs(cell),
      images: Object.fromEntries(images),
      flagged,
    });
  }
  const code = stored.filter(({ cell_type }) => cell_type === 'code');
  if (code.length > 0 && !code.some(({ outputs }) => outputs?.length))
    warnings.add(`${name} has no outputs, so the page has none. Run the notebook first.`);
  const data: PageData = { name, warnings: mixed.map(({ text }) => text), cells };
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return { html: template.replace(SLOT, () => SLOT + json), warnings: [...data.warnings, ...warnings] };
}

async function dataUrl(
  address: string,
  attachments: StoredCell['attachments'],
  readImage: (path: string) => Promise<string>,
): Promise<string> {
  if (address.startsWith('attachment:')) {
    const [type, data] = Object.entries(attachments?.[address.slice('attachment:'.length)] ?? {})[0] ?? [];
    if (!type) throw new Error('its cell has no such attachment. Paste it in again.');
    const text = textOf(data);
    return text.includes('<') ? `data:${type},${encodeURIComponent(text)}` : `data:${type};base64,${text}`;
  }
  if (/^([a-z][\w+.-]*:|[/\\])/i.test(address))
    throw new Error('only files are taken in, by their path from the notebook. Save it beside the notebook.');
  const ending = address.split('.').at(-1)!.toLowerCase();
  if (!Object.hasOwn(IMAGE_TYPES, ending)) throw new Error('it must be a PNG, JPEG, GIF, WebP or SVG file.');
  return `data:image/${IMAGE_TYPES[ending]};base64,${await readImage(address)}`;
}
