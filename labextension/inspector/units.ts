import type { VirtualElement } from '@lumino/virtualdom';
import { formatInteger, unitLabel } from '../../engine/views/shared/format.js';
import type { SimulationState, UnitKey, UnitState } from '../../kernel/inspector/protocol.js';
import { svgDataUrl } from '../draw/dom.js';
import type { InspectorModel } from './model.js';
import { el, notice, section, valueOf, type Child } from './elements.js';

const ARROW_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** The search, the units that it finds, and all about the chosen one. */
export function unitsView(model: InspectorModel, { units, unit }: SimulationState): VirtualElement {
  const { total, matching, first } = units;
  const chosen = first.findIndex((each) => unit && unitLabel(each) === unitLabel(unit));
  // The list is one stop for Tab, and the arrows move within it.
  const onkeydown = (event: KeyboardEvent): void => {
    const chips = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
    const next = chips[chips.indexOf(event.target as HTMLButtonElement) + ARROW_STEPS[event.key]];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  };
  return section(
    'Units',
    matching < total ? `${formatInteger(matching)} of ${formatInteger(total)}` : formatInteger(total),
    el('input.field.search', {
      type: 'search',
      placeholder: 'Find by class or id, such as SU 12',
      'aria-label': 'Find a unit',
      dataset: { value: model.focus.search },
      oninput: (event: Event) => model.setFocus({ search: valueOf(event), unit: undefined }),
    }),
    el(
      'div.chips.list',
      { role: 'group', 'aria-label': 'Units found', onkeydown },
      first.map((each, i) =>
        chip(model, each, { 'aria-pressed': String(i === chosen), tabindex: i === Math.max(0, chosen) ? '0' : '-1' }),
      ),
      matching > first.length && el('span.faint', {}, `and ${formatInteger(matching - first.length)} more`),
      matching === 0 && el('span.faint', {}, total > 0 ? 'No unit matches.' : 'None yet.'),
    ),
    unit && unitView(model, unit),
  );
}

function chip(model: InspectorModel, unit: UnitKey, attributes = {}): VirtualElement {
  return el('button.chip', { ...attributes, onclick: () => model.setFocus({ unit }) }, unitLabel(unit));
}

function unitView(model: InspectorModel, unit: UnitState): VirtualElement {
  const { unitClass, id, variables, attributes, links, events, note } = unit;
  const pair = (name: Child, ...rest: Child[]): VirtualElement => el('div.pair', {}, name, ...rest);
  const group = (title: string, rows: VirtualElement[]): Child =>
    rows.length > 0 && el('div.group', { key: title }, el('div.label', {}, title), rows);
  const variable = ({ name, value, sketch }: UnitState['variables'][number]): VirtualElement =>
    pair(
      el('span.grow', {}, name),
      el(
        'span.reading',
        {},
        el(value === undefined ? 'span.faint' : 'span.value', {}, value ?? 'none yet'),
        sketch && el('img.sketch', { alt: '', src: svgDataUrl(sketch) }),
        value !== undefined &&
          el(
            'button.link',
            {
              key: 'why',
              'aria-label': `Why ${name}`,
              title: 'Where this value came from',
              onclick: () => model.pauseAndAct({ type: 'why', unit: { unitClass, id }, variable: name }),
            },
            'why?',
          ),
      ),
    );
  const linked = ({ label, total, first }: UnitState['links'][number]): VirtualElement =>
    pair(
      el('span.side', {}, label),
      el(
        'span.chips.grow',
        {},
        first.map((each) => chip(model, each)),
        total > first.length && el('span.faint', {}, `and ${formatInteger(total - first.length)} more`),
      ),
    );
  return el(
    'div.unit',
    { key: 'unit' },
    el('strong.name', {}, unitLabel(unit)),
    group('Variables', variables.map(variable)),
    notice(model, ({ type }) => type === 'why'),
    // The widget fills it, with the same drawing as a cell's output.
    el('div.why', { key: 'why' }),
    group(
      'Attributes',
      attributes.map(([name, value]) => pair(el('span.grow', {}, name), el('span.value', {}, value))),
    ),
    group('Links', links.map(linked)),
    group(
      'Events',
      events.map(({ date, text, past }) =>
        el(
          `div.pair.${past ? '' : 'faint'}`,
          { title: past ? '' : 'Still to come' },
          el('span.side', {}, date),
          el('span.grow', {}, text),
        ),
      ),
    ),
    note && el('p.faint', {}, note),
  );
}
