import type { VirtualElement } from '@lumino/virtualdom';
import type { FunctionState, SimulationState } from '../../kernel/inspector/protocol.js';
import type { InspectorModel } from './model.js';
import { el, notice, section, valueOf } from './elements.js';

/** The functions in running order, with their parameters and their share of the time. */
export function functionsView(
  model: InspectorModel,
  { name, functions, clock, failure }: SimulationState,
): VirtualElement {
  const row = ({ id, about, share, params }: FunctionState, i: number): VirtualElement => {
    const percent = `${Math.round(100 * (share ?? 0))}%`;
    return el(
      'div.function',
      { key: `${name} ${id}` },
      el(
        'div.heading',
        {},
        el('span.rank', {}, String(i + 1)),
        el('span.grow', {}, el('strong', {}, id), ' ', el('span.faint', {}, about)),
        id === clock.next && el('span.status.busy', {}, 'next'),
        id === failure?.functionId && el('span.status.error', {}, 'failed'),
        share !== undefined &&
          el(
            'span.share',
            { title: 'Its share of the time spent in functions' },
            el('span.meter', {}, el('span.filled', { style: { width: percent } })),
            el('span.percent', {}, percent),
          ),
      ),
      params.map((param) => paramView(model, id, param)),
      notice(model, (action) => action.type === 'setParam' && action.functionId === id),
    );
  };
  return section(
    'Functions',
    String(functions.length),
    functions.map(row),
    functions.length === 0 && el('p.faint', {}, `None yet. Add one with ${name}.register({ … }).`),
  );
}

function paramView(model: InspectorModel, functionId: string, param: FunctionState['params'][number]): VirtualElement {
  const { name, text, measure, hint, kind } = param;
  const set = (text: string): void => void model.act({ type: 'setParam', functionId, name, text });
  const common = { 'aria-label': `${name} of ${functionId}`, dataset: { value: text } };
  const input =
    kind === 'boolean'
      ? el('input', {
          ...common,
          type: 'checkbox',
          onchange: (event: Event) => set(String((event.target as HTMLInputElement).checked)),
        })
      : el('input.field', {
          ...common,
          type: 'text',
          spellcheck: 'false',
          readonly: kind === 'fixed' && '',
          onchange: (event: Event) => set(valueOf(event)),
        });
  return el(
    'label.param',
    { key: `${kind} ${name}`, title: hint },
    el('span', {}, name, ' ', el('span.faint', {}, measure && `(${measure})`)),
    input,
  );
}
