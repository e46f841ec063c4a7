import { toBase64, utf8Bytes } from '../../bytes.js';
import { textWithNotices, type MimeBundle } from '../sink.js';
import { escapeMarkup, formatInteger, shorten } from '../shared/format.js';
import type { Notice } from '../stored/common.js';

type Tone = 'plain' | 'good' | 'warning' | 'error';

/** A small chart as SVG, with its alternative text. */
export interface Sketch {
  svg: string;
  alt: string;
}

export type Cell = string | { badge: string; tone: Tone } | Sketch;

/** A column's heading. `right` aligns a column of numbers to the right. */
export type Column = string | { right: string };

interface Table {
  columns: Column[];
  rows: Cell[][];
  /** What the table leaves out. */
  more?: string;
}

/** A value laid out for reading, before it is written as HTML and as text. */
export interface Card {
  title: string;
  /** Shows the title as ordinary text, not in bold. */
  quiet?: boolean;
  badge?: string;
  tone?: Tone;
  /** From 0 to 1. */
  progress?: number;
  /** Labels and values. A fact with no value is not shown, nor is an empty table. */
  facts?: [string, string | undefined][];
  sketch?: Sketch;
  tables?: Table[];
  note?: string;
  notices?: Notice[];
}

/** The rows for at most `most` items, and how many are left out. */
export function firstRows<T>(items: readonly T[], most: number, row: (item: T) => Cell[]): Omit<Table, 'columns'> {
  const left = items.length - most;
  return { rows: items.slice(0, most).map(row), more: left > 0 ? `and ${formatInteger(left)} more` : undefined };
}

/** The HTML is left unchanged by JupyterLab's sanitizer, and is readable without the extension's styles. */
export function cardBundle(card: Card): MimeBundle {
  return { 'text/html': cardHtml(card), 'text/plain': textWithNotices(card.notices, cardText(card)) };
}

type TidyCard = Omit<Card, 'facts'> & { facts: [string, string][]; tables: Table[] };

function tidy(card: Card): TidyCard {
  return {
    ...card,
    facts: (card.facts ?? []).filter((fact): fact is [string, string] => Boolean(fact[1])),
    tables: (card.tables ?? []).filter(({ rows }) => rows.length > 0).map(withoutEmptyColumns),
  };
}

function withoutEmptyColumns({ columns, rows, more }: Table): Table {
  const used = (_: unknown, column: number): boolean => rows.some((row) => row[column] !== '');
  return { columns: columns.filter(used), rows: rows.map((row) => row.filter(used)), more };
}

const LONGEST_TEXT = 1000;
const safe = (text: string): string => escapeMarkup(shorten(text, LONGEST_TEXT));
const isRight = (column: Column | undefined): column is { right: string } => typeof column === 'object';
const heading = (column: Column): string => (isRight(column) ? column.right : column);
const noteHtml = (note: string | undefined): string => (note ? `<p class="thalweg-note">${safe(note)}</p>` : '');

/** The last two classes keep MathJax, old and new, from reading a name with dollars as a formula. */
export const cardFrame = (inside: string, tone: Tone = 'plain'): string =>
  `<div class="thalweg-card thalweg-${tone} tex2jax_ignore mathjax_ignore">${inside}</div>`;

export function noticesHtml(notices: readonly Notice[] = []): string {
  const paragraph = ({ kind, text }: Notice): string =>
    `<p class="thalweg-notice${kind === 'changed' ? '' : ' thalweg-warning'}">${escapeMarkup(text)}</p>`;
  return notices.map(paragraph).join('');
}

function cardHtml(card: Card): string {
  const { title, quiet, badge, tone = 'plain', progress, facts, sketch, tables, note } = tidy(card);
  const head = [
    quiet ? safe(title) : `<strong class="thalweg-title">${safe(title)}</strong>`,
    badge ? cellHtml({ badge, tone }) : '',
    progress === undefined ? '' : `<progress max="1" value="${progress.toFixed(3)}"></progress>`,
  ];
  const pairs = facts.map(([label, value]) => `<div><small>${safe(label)}</small> ${safe(value)}</div>`);
  const parts = [
    `<div class="thalweg-head">${head.join(' ')}</div>`,
    noticesHtml(card.notices),
    pairs.length > 0 ? `<div class="thalweg-facts">${pairs.join('')}</div>` : '',
    sketch ? cellHtml(sketch) : '',
    ...tables.map(tableHtml),
    noteHtml(note),
  ];
  return cardFrame(parts.join(''), tone);
}

function tableHtml({ columns, rows, more }: Table): string {
  const row = (tag: string, cells: Cell[]): string => {
    const align = (i: number): string => (isRight(columns[i]) ? ' class="thalweg-number"' : '');
    return `<tr>${cells.map((cell, i) => `<${tag}${align(i)}>${cellHtml(cell)}</${tag}>`).join('')}</tr>`;
  };
  const body = rows.map((cells) => row('td', cells)).join('');
  return `<table><thead>${row('th', columns.map(heading))}</thead><tbody>${body}</tbody></table>${noteHtml(more)}`;
}

function cellHtml(cell: Cell): string {
  if (typeof cell === 'string') return safe(cell);
  if ('badge' in cell) return `<span class="thalweg-badge thalweg-${cell.tone}">${safe(cell.badge)}</span>`;
  return `<img alt="${safe(cell.alt)}" src="data:image/svg+xml;base64,${toBase64(utf8Bytes(cell.svg))}">`;
}

export function cardText(card: Card): string {
  const { title, badge, facts, tables, note } = tidy(card);
  const top = [
    badge ? `${title} (${badge})` : title,
    ...aligned(
      facts.map(([label, value]) => [`  ${label}:`, value]),
      [],
    ),
  ];
  const blocks = tables.map(({ columns, rows, more }) => {
    const words = rows.map((row) =>
      row.map((cell) => (typeof cell === 'string' ? cell : 'badge' in cell ? cell.badge : cell.alt)),
    );
    return [...aligned([columns.map(heading), ...words], columns), ...(more ? [more] : [])].join('\n');
  });
  return [top.join('\n'), ...blocks, ...(note ? [note] : [])].join('\n\n');
}

function aligned(table: string[][], columns: Column[]): string[] {
  const rows = table.map((row) => row.map((cell) => shorten(cell, LONGEST_TEXT)));
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell: string, i: number): string =>
    isRight(columns[i]) ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
