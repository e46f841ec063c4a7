import { VirtualDOM, type VirtualElement } from '@lumino/virtualdom';
import { Widget } from '@lumino/widgets';
import type { WhyView } from '../../engine/views/stored/why.js';
import { element } from '../draw/dom.js';
import { noticeNodes } from '../draw/notices.js';
import { drawWhy } from '../draw/why.js';
import { CommConnection } from '../outputs/live.js';
import { clockView, speedView } from './clock.js';
import { functionsView } from './functions.js';
import { breakpointsView, messagesView, scriptView } from './lists.js';
import type { InspectorModel } from './model.js';
import { el, select, valueOf } from './elements.js';
import { unitsView } from './units.js';

/** The side panel. It draws the model of the active notebook. */
export class InspectorPanel extends Widget {
  constructor() {
    super();
    this.id = 'thalweg-inspector';
    this.addClass('thalweg-inspector');
    this.node.tabIndex = -1;
    this.node.addEventListener('input', ({ target }) => (this._editing = target));
    for (const type of ['change', 'focusout']) this.node.addEventListener(type, () => (this._editing = null));
    this.node.addEventListener('keydown', ({ key }) => {
      if (key !== 'Escape') return;
      this._editing = null;
      this.update();
    });
  }

  get model(): InspectorModel | undefined {
    return this._model;
  }

  set model(model: InspectorModel | undefined) {
    if (model === this._model) return;
    this._watch(false);
    this._model?.changed.disconnect(this.update, this);
    this._model = model;
    this._editing = null;
    model?.changed.connect(this.update, this);
    this._watch(this.isVisible);
    this.update();
  }

  protected override onAfterShow(): void {
    this._watch(true);
    this.update();
  }

  protected override onAfterAttach(): void {
    if (this.isVisible) this.onAfterShow();
  }

  protected override onAfterHide(): void {
    this._watch(false);
  }

  protected override onActivateRequest(): void {
    this.node.focus();
  }

  protected override onUpdateRequest(): void {
    if (!this.isVisible) return;
    VirtualDOM.render(view(this._model), this.node);
    this._fillFields();
    this._fillWhy();
  }

  private _watch(watched: boolean): void {
    if (this._model) this._model.watched = watched;
  }

  /** The virtual DOM sets attributes, which an input ignores once the user has edited it. */
  private _fillFields(): void {
    const waiting = this._model?.acting && !this._model.moving;
    for (const field of this.node.querySelectorAll<HTMLInputElement>('[data-value]')) {
      if (field === this._editing || (waiting && field === document.activeElement)) continue;
      const { value = '' } = field.dataset;
      if (field.type === 'checkbox') field.checked = value === 'true';
      else if (field.value !== value) field.value = value;
    }
  }

  private _fillWhy(): void {
    const host = this.node.querySelector('.thalweg-i-why');
    const model = this._model;
    const why = model?.why;
    if (why === this._why && (!why || host?.hasChildNodes())) return;
    this._why = why;
    this._connection?.dispose();
    host?.replaceChildren();
    if (!why) return;
    const tree = drawWhy(why, (token, listener = {}) => {
      this._connection = new CommConnection(token, listener);
      this._connection.attach(model.channel.session);
      return this._connection;
    });
    const close = element('button', 'i-link', 'close');
    close.onclick = () => {
      model.why = undefined;
      this.update();
    };
    host?.append(
      element('div', 'i-heading', element('span', 'i-grow', why.title), close),
      ...noticeNodes(why.notices),
      tree,
    );
  }

  private _model: InspectorModel | undefined;
  /** The field that the user is typing in or dragging. */
  private _editing: EventTarget | null = null;
  private _why: WhyView | undefined;
  private _connection: CommConnection | undefined;
}

function view(model: InspectorModel | undefined): VirtualElement[] {
  if (!model?.shown) return [el('div.top', {}, el('span.label', {}, 'Simulation inspector')), emptyView(model)];
  const { shown, simulations = [] } = model;
  const chooser = select(
    'Simulation',
    simulations.map(({ name, label }) => [name, label]),
    {
      dataset: { value: model.focus.simulation ?? shown.name },
      onchange: (event: Event) => model.setFocus({ simulation: valueOf(event) }),
    },
  );
  const sections = [
    functionsView(model, shown),
    unitsView(model, shown),
    breakpointsView(model, shown),
    messagesView(shown),
  ];
  const script = scriptView(model, shown);
  return [
    el('div.top', {}, chooser, speedView(model)),
    clockView(model, shown),
    el('div.sections', { key: 'sections' }, sections),
    ...(script ? [script] : []),
  ];
}

function emptyView(model: InspectorModel | undefined): VirtualElement {
  const say = (title: string, text: string, code?: string): VirtualElement =>
    el(
      'div.empty',
      { key: 'empty' },
      el('strong', {}, title),
      el('p.faint', {}, text),
      code && el('pre.code', {}, code),
    );
  if (!model) return say('No notebook is open', 'Open a Thalweg notebook to step through its simulations.');
  const { channel, simulations } = model;
  if (!channel.kernel && channel.session.session?.kernel?.name !== 'thalweg') {
    return say('No Thalweg kernel', 'The inspector follows notebooks that run on the Thalweg kernel.');
  }
  if (!simulations) return say('Waiting for the kernel…', 'It answers once it has started and no cell is running.');
  const example = `const sim = simulation({\n  begin: '2024-06-01',\n  steps: 144,\n  deltaT: '10min',\n});`;
  return say('No simulation yet', 'Run a cell that makes one and gives it a name:', example);
}
