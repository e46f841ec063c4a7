import type { WhyRow, WhyView } from '../../engine/views/stored/why.js';
import { element, type Drawing } from './dom.js';
import type { Connect, Connection } from './connection.js';

const NO_KERNEL = 'The notebook stores no more, and no kernel holds this run. Run the cell again to go deeper.';
const KINDS: Partial<Record<WhyRow['kind'], string>> = { initial: 'initial value', random: 'random draw' };

/** The tree of a `why`, without its caption. It connects to the kernel only when asked for more than is stored. */
export function drawWhy(view: WhyView, connect: Connect): HTMLElement {
  let connection: Connection | undefined;
  const loadRow = async (row: WhyRow): Promise<WhyRow> => {
    if (row.ask === undefined) return row;
    const answer = await (connection ??= connect(view.live)).request<WhyRow>({ ask: row.ask });
    if (!answer) throw new Error(NO_KERNEL);
    return answer.data;
  };
  return element('div', 'why', drawRow(view.root, loadRow, true));
}

/** The same, as the body of an output. It is text, so it follows the width and the theme by itself. */
export function whyDrawing(view: WhyView, connect: Connect): Drawing {
  return { node: drawWhy(view, connect), draw() {}, dispose() {} };
}

type LoadRow = (row: WhyRow) => Promise<WhyRow>;

function drawRow(row: WhyRow, loadRow: LoadRow, open = false): HTMLElement {
  if (row.kind === 'more') return drawMore(row, loadRow);
  if (!row.rows && row.ask === undefined) return element('div', 'why-row', ...line(row));
  const summary = element('summary', 'why-row', ...line(row));
  const inside = element('div', 'why-inside');
  const node = element('details', 'why-branch', summary, inside);
  let filled = false;
  const fill = (whole: WhyRow): void => {
    summary.replaceChildren(...line(whole));
    inside.replaceChildren(...remarks(whole), ...whole.rows!.map((each) => drawRow(each, loadRow)));
    filled = true;
  };
  node.addEventListener('toggle', () => {
    if (!node.open || filled) return;
    filled = true;
    if (!row.rows) inside.replaceChildren(element('div', 'why-aside', 'Asking the kernel…'));
    loadRow(row)
      .then(fill)
      .catch((error) => {
        filled = false;
        inside.replaceChildren(errorNote(error));
      });
  });
  // A notebook would take Enter to edit the cell, and Space to scroll.
  summary.dataset.lmSuppressShortcuts = 'true';
  if (open) fill(row);
  node.open = open;
  return node;
}

function drawMore(row: WhyRow, loadRow: LoadRow): HTMLElement {
  const button = element('button', 'why-more', `Show ${row.name}`);
  const node = element('div', 'why-row', button);
  button.onclick = () => {
    button.disabled = true;
    loadRow(row)
      .then(({ rows }) => {
        const drawn = rows!.map((each) => drawRow(each, loadRow));
        node.replaceWith(...drawn);
        // Moves the keyboard focus to the row that has replaced the button.
        drawn[0]?.querySelector('summary')?.focus({ preventScroll: true });
      })
      .catch((error) => {
        button.disabled = false;
        node.replaceChildren(button, errorNote(error));
      });
  };
  return node;
}

const errorNote = (error: unknown): HTMLElement =>
  element('div', 'why-note', error instanceof Error ? error.message : String(error));

function line({ kind, name, value, where, date, readAs, reproduced }: WhyRow): HTMLElement[] {
  const mark = element('span', 'why-mark');
  mark.dataset.kind = kind;
  const label = kind === 'variable' || kind === 'group' ? '' : (KINDS[kind] ?? kind);
  const aside = element('span', 'why-aside', [label, where, readAs && `read as ${readAs}`].filter(Boolean).join(' · '));
  if (date) aside.title = date;
  return [
    mark,
    element('span', 'why-name', name),
    element('span', 'why-value', value === undefined ? '' : kind === 'group' ? value : `= ${value}`),
    aside,
    ...(reproduced === false ? [element('span', 'why-flag', 'not reproduced')] : []),
  ];
}

function remarks({ writer, note, reproduced, rows }: WhyRow): HTMLElement[] {
  const parts: HTMLElement[] = [];
  if (writer) {
    const place = writer.place ? ` at ${writer.place}` : '';
    const from = rows?.length ? '' : note ? '' : ', which read nothing for it';
    const code = writer.code ? element('code', 'why-code', writer.code) : '';
    const by = element('span', 'why-aside', 'written by ', element('b', 'why-function', writer.id), place + from);
    parts.push(element('div', 'why-writer', by, code));
  }
  if (note) parts.push(element('div', reproduced === false ? 'why-alarm' : 'why-note', note));
  return parts;
}
