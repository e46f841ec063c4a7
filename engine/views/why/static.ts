import { cardFrame, noticesHtml } from '../cards/card.js';
import { viewBundle, type MimeBundle } from '../sink.js';
import type { WhyRow, WhyView } from '../stored/why.js';
import { escapeMarkup } from '../shared/format.js';

/** Plain text cannot be collapsed, so it shows fewer levels. */
const TEXT_DEPTH = 2;

/** A tree in all its forms. */
export function whyBundle(view: WhyView): MimeBundle {
  const head = `<strong class="thalweg-title">${escapeMarkup(view.title)}</strong> ${escapeMarkup(view.subtitle)}`;
  return viewBundle('application/vnd.thalweg.why.v1+json', view, {
    html: cardFrame(`<div>${head}</div>${noticesHtml(view.notices)}${rowHtml(view.root, true)}`),
    text: rowText(view.root, '', 0).join('\n'),
  });
}

function rest({ kind, value, where, readAs }: WhyRow): string {
  const about = [!['variable', 'group', 'more'].includes(kind) && kind, where, readAs && `read as ${readAs}`];
  const aside = about.filter(Boolean).join(' · ');
  return `${value === undefined ? '' : `${kind === 'group' ? ':' : ' ='} ${value}`}${aside ? `  (${aside})` : ''}`;
}

function remarks({ writer, note, reproduced }: WhyRow): string[] {
  const by = writer && `written by ${writer.id}${writer.place ? ` at ${writer.place}` : ''}`;
  return [
    by && (writer.code ? `${by}: ${writer.code}` : by),
    reproduced === false ? `NOT REPRODUCED. ${note}` : note,
  ].filter((line): line is string => Boolean(line));
}

function rowHtml(row: WhyRow, fillRow = false): string {
  const line = `<b>${escapeMarkup(row.name)}</b>${escapeMarkup(rest(row))}${row.ask === undefined ? '' : ' …'}`;
  if (!row.rows) return `<div>${line}</div>`;
  const inside = [
    ...remarks(row).map((remark) => `<div><i>${escapeMarkup(remark)}</i></div>`),
    ...row.rows.map((each) => rowHtml(each)),
  ];
  return `<details${fillRow ? ' open' : ''}><summary>${line}</summary><div style="margin-left:1.6em">${inside.join('')}</div></details>`;
}

function rowText(row: WhyRow, margin: string, depth: number): string[] {
  const unfolds = row.rows && depth < TEXT_DEPTH && row.kind !== 'group';
  const flag = !unfolds && row.reproduced === false ? ' NOT REPRODUCED' : '';
  const line = `${row.name}${rest(row)}${flag}${!unfolds && (row.rows || row.ask !== undefined) ? ' …' : ''}`;
  if (!unfolds) return [line];
  const rows = row.rows ?? [];
  return [
    line,
    ...remarks(row).map((remark) => `${margin}${rows.length > 0 ? '│' : ' '}  ${remark}`),
    ...rows.flatMap((each, i) => {
      const last = i === rows.length - 1;
      const [first, ...others] = rowText(each, margin + (last ? '   ' : '│  '), depth + 1);
      return [`${margin}${last ? '└─' : '├─'} ${first}`, ...others];
    }),
  ];
}
