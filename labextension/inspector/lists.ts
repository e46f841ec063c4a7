import type { VirtualElement } from '@lumino/virtualdom';
import { formatCount, formatInteger, unitLabel } from '../../engine/views/shared/format.js';
import type { SimulationState } from '../../kernel/inspector/protocol.js';
import { COMMANDS, PREFIX_KEY } from './commands.js';
import type { InspectorModel } from './model.js';
import { el, notice, section, select } from './elements.js';

export function breakpointsView(
  model: InspectorModel,
  { breakpoints, numeric, unit }: SimulationState,
): VirtualElement {
  const add = (event: SubmitEvent): void => {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<string, string>;
    void model.act({
      type: 'breakOnValue',
      variable: fields.variable,
      side: fields.side === 'below' ? 'below' : 'above',
      text: fields.bound,
      unit: fields.where === 'chosen' && unit ? { unitClass: unit.unitClass, id: unit.id } : undefined,
    });
  };
  const same = (names: string[]): [string, string][] => names.map((name) => [name, name]);
  const places: [string, string][] = [['any', 'on any unit']];
  if (unit) places.push(['chosen', `on ${unitLabel(unit)}`]);
  const row = ({ id, description }: SimulationState['breakpoints'][number]): VirtualElement =>
    el(
      'div.pair.watch',
      { key: String(id) },
      el('span.key.breakpoint', {}),
      el('span.grow', {}, description),
      el(
        'button.link',
        { 'aria-label': `Remove breakpoint ${id}`, onclick: () => model.act({ type: 'removeBreakpoint', id }) },
        'remove',
      ),
    );
  return section(
    'Breakpoints',
    String(breakpoints.length),
    breakpoints.map(row),
    numeric.length > 0 &&
      el(
        'form.form',
        { key: 'form', onsubmit: add },
        select('Variable to watch', same(numeric), { name: 'variable' }),
        select('Side of the threshold', same(['above', 'below']), { name: 'side' }),
        el('input.field', { name: 'bound', 'aria-label': 'Threshold', placeholder: 'value', autocomplete: 'off' }),
        select('Units to watch', places, { name: 'where' }),
        el('button.button', { type: 'submit' }, 'Add'),
      ),
    !breakpoints.some(({ description }) => description === 'any warning') &&
      el('button.link', { key: 'warn', onclick: () => model.act({ type: 'breakOnWarning' }) }, 'Stop on any warning'),
    notice(model, ({ type }) => /break/i.test(type)),
  );
}

export function messagesView({ messages: { total, warnings, latest } }: SimulationState): VirtualElement {
  const flag = el('span.status.warning', {}, formatCount(warnings, 'warning'));
  const rows = latest.map(({ warning, about, text }) =>
    el(`div.message.${warning ? 'warning' : ''}`, {}, el('div.faint', {}, about), text),
  );
  return section(
    'Messages',
    warnings > 0 ? flag : formatInteger(total),
    total === 0
      ? el('p.faint', {}, 'No function has warned or logged.')
      : el('div.messages', { tabindex: '0', role: 'group', 'aria-label': 'Latest messages' }, rows),
    total > latest.length && el('p.faint', {}, `The latest ${latest.length} of ${formatInteger(total)}.`),
  );
}

const SHOWN_LINES = 3;

/** What has been done here and is not yet in the notebook. */
export function scriptView(model: InspectorModel, { script }: SimulationState): VirtualElement | undefined {
  if (script.length === 0) return undefined;
  const lines = script.flatMap(({ code }) => code.split('\n'));
  const earlier = lines.length > SHOWN_LINES ? [`// ${lines.length - SHOWN_LINES + 1} earlier lines`] : [];
  const title = `So that a rerun of the notebook does the same (${PREFIX_KEY}, ${COMMANDS.insert.key})`;
  return el(
    'div.script',
    { key: 'script' },
    el(
      'div.heading',
      {},
      el('span.label.grow', {}, 'Done here'),
      el(
        'button.link',
        { title: 'Clears this list; undoes nothing', onclick: () => model.act({ type: 'forget' }) },
        'clear',
      ),
      el('button.button', { title, onclick: () => model.insert() }, 'Insert as a cell'),
    ),
    el('pre.code', {}, [...earlier, ...lines.slice(earlier.length - SHOWN_LINES)].join('\n')),
  );
}
