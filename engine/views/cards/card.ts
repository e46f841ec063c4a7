import { toBase64, utf8Bytes } from '../../bytes.js';
import { textWithNotices, type MimeBundle } from '../sink.js';
import { escapeMarkup, formatInteger, shorten } from '../shared/format.js';
import type { Notice } from '../stored/common.js';

type Tone = 'plain' | 'good' | 'warning' | 'error';

/** A small chart as SVG, with its alternative text. */
export interface Sparkline {
  svg: string;
  alt: string;
}

export type CardValue = string | { badge: string; tone: Tone } | Sparkline;

/** A column's heading. `right` aligns a column of numbers to the right. */
export type Column = string | { right: string };

interface Table {
  columns: Column[];
  rows: CardValue[][];
  /** What the table leaves out. */
  more?: string;
}

/** A value laid out for reading, before it is written as HTML and as text. */
export interface Card {
  title: string;
  /** Shows the title as ordinary text, not in bold. */
  titleIsSentence?: boolean;
  badge?: string;
  tone?: Tone;
  /** From 0 to 1. */
  progress?: number;
  /** Labels and values. A fact with no value is not shown, nor is an empty table. */
  facts?: [string, string | undefined][];
  chart?: Sparkline;
  tables?: Table[];
  note?: string;
  notices?: Notice[];
}

/** The rows for at most `most` items, and how many are left out. */
export function firstRows<T>(items: readonly T[], most: number, row: (item: T) => CardValue[]): Omit<Table, 'columns'> {
  const left = items.length - most;
  return { rows: items.slice(0, most).map(row), more: left > 0 ? `and ${formatInteger(left)} more` : undefined };
}

/** The HTML is left unchanged by JupyterLab's sanitizer, and is readable without the extension's styles. */
export function cardBundle(card: Card): MimeBundle {
  return { 'text/html': cardHtml(card), 'text/plain': textWithNotices(card.notices, cardText(card)) };
}

type CompleteCard = Omit<Card, 'facts'> & { facts: [string, string][]; tables: Table[] };

function withoutEmptyParts(card: Card): CompleteCard {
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

const MAX_TEXT_LENGTH = 1000;
const escapeText = (text: string): string => escapeMarkup(shorten(text, MAX_TEXT_LENGTH));
const isRight = (column: Column | undefined): column is { right: string } => typeof column === 'object';
const heading = (column: Column): string => (isRight(column) ? column.right : column);
const noteHtml = (note: string | undefined): string => (note ? `<p class="thalweg-note">${escapeText(note)}</p>` : '');

/** The last two classes keep MathJax, old and new, from reading a name with dollars as a formula. */
export const cardFrame = (inside: string, tone: Tone = 'plain'): string =>
  `<div class="thalweg-card thalweg-${tone} tex2jax_ignore mathjax_ignore">${inside}</div>`;

export function noticesHtml(notices: readonly Notice[] = []): string {
  const paragraph = ({ kind, text }: Notice): string =>
    `<p class="thalweg-notice${kind === 'changed' ? '' : ' thalweg-warning'}">${escapeMarkup(text)}</p>`;
  return notices.map(paragraph).join('');
}

function cardHtml(card: Card): string {
  const {
    title,
    titleIsSentence,
    badge,
    tone = 'plain',
    progress,
    facts,
    chart,
    tables,
    note,
  } = withoutEmptyParts(card);
  const head = [
    titleIsSentence ? escapeText(title) : `<strong class="thalweg-title">${escapeText(title)}</strong>`,
    badge ? valueHtml({ badge, tone }) : '',
    progress === undefined ? '' : `<progress max="1" value="${progress.toFixed(3)}"></progress>`,
  ];
  const pairs = facts.map(([label, value]) => `<div><small>${escapeText(label)}</small> ${escapeText(value)}</div>`);
  const parts = [
    `<div class="thalweg-head">${head.join(' ')}</div>`,
    noticesHtml(card.notices),
    pairs.length > 0 ? `<div class="thalweg-facts">${pairs.join('')}</div>` : '',
    chart ? valueHtml(chart) : '',
    ...tables.map(tableHtml),
    noteHtml(note),
  ];
  return cardFrame(parts.join(''), tone);
}

function tableHtml({ columns, rows, more }: Table): string {
  const row = (tag: string, values: CardValue[]): string => {
    const align = (i: number): string => (isRight(columns[i]) ? ' class="thalweg-number"' : '');
    return `<tr>${values.map((value, i) => `<${tag}${align(i)}>${valueHtml(value)}</${tag}>`).join('')}</tr>`;
  };
  const body = rows.map((values) => row('td', values)).join('');
  return `<table><thead>${row('th', columns.map(heading))}</thead><tbody>${body}</tbody></table>${noteHtml(more)}`;
}

function valueHtml(value: CardValue): string {
  if (typeof value === 'string') return escapeText(value);
  if ('badge' in value) return `<span class="thalweg-badge thalweg-${value.tone}">${escapeText(value.badge)}</span>`;
  return `<img alt="${escapeText(value.alt)}" src="data:image/svg+xml;base64,${toBase64(utf8Bytes(value.svg))}">`;
}

export function cardText(card: Card): string {
  const { title, badge, facts, tables, note } = withoutEmptyParts(card);
  const top = [
    badge ? `${title} (${badge})` : title,
    ...alignColumns(
      facts.map(([label, value]) => [`  ${label}:`, value]),
      [],
    ),
  ];
  const blocks = tables.map(({ columns, rows, more }) => {
    const words = rows.map((row) =>
      row.map((value) => (typeof value === 'string' ? value : 'badge' in value ? value.badge : value.alt)),
    );
    return [...alignColumns([columns.map(heading), ...words], columns), ...(more ? [more] : [])].join('\n');
  });
  return [top.join('\n'), ...blocks, ...(note ? [note] : [])].join('\n\n');
}

function alignColumns(table: string[][], columns: Column[]): string[] {
  const rows = table.map((row) => row.map((value) => shorten(value, MAX_TEXT_LENGTH)));
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (value: string, i: number): string =>
    isRight(columns[i]) ? value.padStart(widths[i]) : value.padEnd(widths[i]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
