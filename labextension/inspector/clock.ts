import type { VirtualElement } from '@lumino/virtualdom';
import { formatCount, formatInteger } from '../../engine/views/shared/format.js';
import type { ClockState, SimulationState } from '../../kernel/inspector/protocol.js';
import { COMMANDS, isAllowed, PREFIX_KEY } from './commands.js';
import { isMove, SPEEDS, type InspectorModel } from './model.js';
import { el, notice, select, valueOf, type Child } from './elements.js';

const MARK_NAMES = { breakpoint: 'Breakpoint', warning: 'Warning', edit: 'Edit' };

/** Where the run stands, and the controls that move it. */
export function clockView(model: InspectorModel, { clock, failure }: SimulationState): VirtualElement {
  const { latestStep, stepsDone, steps, date, next } = clock;
  const [status, tone] = statusOf(model, clock, failure !== undefined);
  return el(
    'div.clock',
    { key: 'clock' },
    el(
      'div.line',
      {},
      el('span.date', { title: 'Dates are in UTC' }, date),
      el(`span.status.${tone}`, { role: 'status' }, status),
    ),
    el(
      'div.line.faint',
      {},
      el('span', {}, latestStep === undefined ? 'Before the first step' : `Step ${formatInteger(latestStep)}`),
      el('span.done', {}, `${formatInteger(stepsDone)} of ${formatInteger(steps)} done`),
    ),
    timeline(model, clock),
    el(
      'div.controls',
      { role: 'group', 'aria-label': 'Controls' },
      button(model, 'reset', 'Reset'),
      button(model, 'back', 'Back'),
      button(model, 'step-function', 'Function'),
      button(model, 'step', 'Step'),
      button(model, 'play', model.moving ? 'Pause' : 'Play'),
      button(model, 'run', 'Run'),
    ),
    next !== undefined && el('p.notice', { key: 'half' }, `The step is half done: ${next} comes next.`),
    notice(model, isMove),
    failure && failureView(failure),
  );
}

export function speedView(model: InspectorModel): VirtualElement {
  const options = SPEEDS.map((n): [string, string] => [String(n), `${formatCount(n, 'step')}/s`]);
  return select('Speed of Play', options, {
    dataset: { value: String(model.speed) },
    onchange: (event: Event) => (model.speed = Number(valueOf(event))),
  });
}

function statusOf({ channel, moving }: InspectorModel, clock: ClockState, failed: boolean): [string, string] {
  if (channel.cellRunning) return ['a cell is running', 'busy'];
  if (moving) return [moving === 'play' ? 'playing' : 'running', 'busy'];
  if (failed) return ['failed', 'error'];
  if (clock.finished) return ['finished', 'good'];
  return [clock.stepsDone > 0 || clock.next !== undefined ? 'paused' : 'ready', ''];
}

function button(model: InspectorModel, name: keyof typeof COMMANDS, text: string): VirtualElement {
  const command = COMMANDS[name];
  const allowed = isAllowed(command, model);
  return el(
    `button.control.${name === 'play' ? 'main' : ''}`,
    {
      title: `${command.label} (${PREFIX_KEY}, ${command.key})`,
      // A button that was really disabled would lose the keyboard's focus.
      'aria-disabled': String(!allowed),
      onclick: () => void (allowed && command.execute(model)),
    },
    el('span.icon', { dataset: { icon: text.toLowerCase() } }),
    text,
  );
}

function timeline(
  model: InspectorModel,
  { steps, stepsDone, earliest, marks, begin, end }: ClockState,
): VirtualElement {
  const at = (n: number): string => `${(100 * n) / steps}%`;
  const goTo = (n: number): void => void (model.channel.cellRunning || model.run(Math.max(earliest, n)));
  const kinds = Object.keys(MARK_NAMES).filter((kind) => marks.some((mark) => mark.kind === kind));
  const markView = ({ kind, stepsDone, text }: ClockState['marks'][number]): VirtualElement =>
    el(`button.mark.${kind}`, {
      title: `${MARK_NAMES[kind]}, with ${formatInteger(stepsDone)} done: ${text}\nClick to rewind to here.`,
      style: { left: at(stepsDone) },
      onclick: () => goTo(stepsDone),
    });
  return el(
    'div.timeline',
    {},
    el('div.marks', {}, marks.map(markView)),
    el(
      'div.track',
      {},
      el('div.filled', { style: { width: at(stepsDone) } }),
      el('div.dropped', { style: { width: at(earliest) } }),
    ),
    el('input.slider', {
      type: 'range',
      min: '0',
      max: String(steps),
      'aria-label': 'Steps done',
      title: 'Drag to rewind or to run',
      dataset: { value: String(stepsDone) },
      onchange: (event: Event) => goTo(Number(valueOf(event))),
    }),
    el('div.line.ends', {}, el('span', {}, begin), el('span', {}, end)),
    el(
      'div.keys',
      {},
      kinds.map((kind) => el('span', {}, el(`span.key.${kind}`, {}), kind)),
    ),
  );
}

function failureView({ title, message, place, code }: NonNullable<SimulationState['failure']>): Child {
  return el(
    'div.notice.error.failure',
    { key: 'failure', role: 'alert' },
    el('strong', {}, title),
    el('div', {}, message),
    place && el('div.faint', {}, place),
    code && el('code.code', {}, code),
  );
}
