// The script of an exported page. It draws the notebook that export/assemble.ts has put beside it.
import { element } from '../draw/dom.js';
import type { PageCell, PageData } from '../export/assemble.js';
import { codeBlock, fromMarkdown } from './markup.js';
import { outputNode } from './outputs.js';

const FLAG = 'The output below comes from another state of the simulation. See the top of the page.';

function warningNode(text: string): HTMLElement {
  const node = element('p', 'page-warning', element('strong', 'page-warning-label', 'Warning: '), text);
  node.setAttribute('role', 'note');
  return node;
}

function contentOf({ type, source, folded, outputs, images, flagged }: PageCell): (() => HTMLElement)[] {
  if (type === 'markdown') return [() => fromMarkdown(source, images)];
  if (type !== 'code') return [() => codeBlock(source)];
  const code = (): HTMLElement => {
    const summary = element('summary', 'page-summary', 'Code');
    const details = element('details', 'page-source', summary, codeBlock(source.trimEnd(), 'typescript'));
    details.open = !folded;
    return details;
  };
  const warning = (): HTMLElement => warningNode(FLAG);
  return [
    ...(source.trim() ? [code] : []),
    ...(flagged ? [warning] : []),
    ...outputs.map((output) => () => outputNode(output)),
  ];
}

/** One damaged part must not stop the rest of the page from being shown. */
function attempt(make: () => HTMLElement): HTMLElement {
  try {
    return make();
  } catch {
    return element('p', 'page-absent', 'This part of the notebook is damaged, and cannot be shown.');
  }
}

function codeSwitch(sources: HTMLDetailsElement[]): HTMLElement {
  const button = element('button', 'page-switch', 'Hide the code');
  let shown = true;
  button.onclick = () => {
    shown = !shown;
    for (const source of sources) source.open = shown;
    button.textContent = `${shown ? 'Hide' : 'Show'} the code`;
  };
  button.hidden = sources.length === 0;
  return button;
}

const { name, warnings, cells }: PageData = JSON.parse(document.getElementById('notebook')!.textContent!);
const main = element('main', 'page');
document.body.append(main);
for (const cell of cells) main.append(element('section', 'page-cell', ...contentOf(cell).map(attempt)));
const sources = [...main.querySelectorAll<HTMLDetailsElement>('.thalweg-page-cell > .thalweg-page-source')];
main.prepend(element('header', 'page-header', name, codeSwitch(sources)), ...warnings.map(warningNode));
document.title = main.querySelector('h1')?.textContent || name;
