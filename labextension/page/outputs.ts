import { element, svgDataUrl } from '../draw/dom.js';
import { drawOutput, isOurs, VIEW_MIME_TYPES } from '../draw/output.js';
import { textOf } from '../draw/unpack.js';
import { codeBlock, fromHtml, fromMarkdown } from './markup.js';

const IMAGES = ['image/svg+xml', 'image/png', 'image/jpeg', 'image/gif', 'image/webp'];
// eslint-disable-next-line no-control-regex
const ANSI_CODES = /\x1b\[[\d;]*[a-z]/gi;

const darkMode = matchMedia('(prefers-color-scheme: dark)');

/** As a terminal would leave it, where a carriage return starts the line again. */
const printed = (text: string, name: string): HTMLElement =>
  element(
    'pre',
    `page-${name}`,
    text
      .replace(ANSI_CODES, '')
      .split(/\r?\n/)
      .map((line) => line.split('\r').findLast(Boolean) ?? '')
      .join('\n')
      .trimEnd(),
  );

/** A stored output, in the richest form that the page can show. */
export function outputNode(output: Record<string, unknown>): HTMLElement {
  if (output.output_type === 'stream')
    return printed(textOf(output.text), output.name === 'stderr' ? 'stderr' : 'stdout');
  if (output.output_type === 'error') return printed([output.traceback].flat().join('\n'), 'stderr');
  const bundle = Object(output.data) as Record<string, unknown>;
  const view = VIEW_MIME_TYPES.find((type) => type in bundle) ?? Object.keys(bundle).find(isOurs);
  if (view) {
    const host = element('div', 'output');
    darkMode.addEventListener('change', drawOutput(host, view, bundle).redraw);
    return host;
  }
  if ('text/html' in bundle) return element('div', 'page-html', fromHtml(textOf(bundle['text/html'])));
  const prose = bundle['text/markdown'] ?? bundle['text/latex'];
  if (prose) return fromMarkdown(textOf(prose));
  const type = IMAGES.find((each) => each in bundle);
  if (type) {
    const [image, data] = [element('img', 'picture'), textOf(bundle[type])];
    image.src = type === IMAGES[0] ? svgDataUrl(data) : `data:${type};base64,${data}`;
    image.alt = textOf(bundle['text/plain']);
    return image;
  }
  if ('application/json' in bundle) return codeBlock(JSON.stringify(bundle['application/json'], null, 2), 'json');
  return printed(textOf(bundle['text/plain']), 'stdout');
}
