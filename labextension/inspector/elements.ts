import { h, type ElementAttrs, type VirtualElement } from '@lumino/virtualdom';
import { escapeControls } from '../../engine/views/shared/format.js';
import type { Action } from '../../kernel/inspector/protocol.js';
import type { InspectorModel } from './model.js';

export type Child = h.Child | false | undefined;

/** An element from `tag.class.class`, each class with our prefix. Strings among its children are always text. */
export function el(selector: string, attributes: Record<string, unknown>, ...children: Child[]): VirtualElement {
  const [tag, ...classes] = selector.split('.');
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== false);
  const className = classes.filter(Boolean).map((name) => `thalweg-i-${name}`);
  const all = { ...Object.fromEntries(given), className: className.join(' ') } as ElementAttrs;
  const shown = children.filter((child): child is h.Child => Boolean(child));
  return h(tag, all, ...shown.map((child) => (typeof child === 'string' ? escapeControls(child) : child)));
}

/** A collapsible section. Its key keeps it open or closed from one drawing to the next. */
export function section(title: string, summary: Child, ...children: Child[]): VirtualElement {
  return el(
    'details.section',
    { key: title, open: '', 'aria-label': title },
    el('summary', {}, title, el('span.tally', {}, summary)),
    el('div.body', {}, ...children),
  );
}

/** The notice of the latest action, if that action is one of those that `belongs` picks. */
export function notice({ notice }: InspectorModel, belongs: (action: Action) => boolean): Child {
  return (
    notice && belongs(notice.action) && el(`p.notice.${notice.tone}`, { key: 'notice', role: 'alert' }, notice.text)
  );
}

export function select(
  label: string,
  options: [value: string, text: string][],
  attributes: Record<string, unknown> = {},
): VirtualElement {
  const items = options.map(([value, text]) => el('option', { key: value, value }, text));
  return el('select.field', { 'aria-label': label, title: label, ...attributes }, items);
}

export const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;
