import { NotebookActions, type Notebook, type NotebookPanel } from '@jupyterlab/notebook';
import { Signal } from '@lumino/signaling';
import type { Action, Focus, Reply, Result, SimulationState } from '../../kernel/inspector/protocol.js';
import { inspectorActed } from '../outputs/live.js';
import { Channel, type ChannelEvent } from './channel.js';
import { insertScript } from './insert.js';

/** Steps a second. */
export const SPEEDS = [1, 4, 20, 100];
const FRAMES_PER_SECOND = 10;
/** How long Pause waits for a step to end before it interrupts the kernel. */
const INTERRUPT_AFTER_MS = 1500;
/** A single step that takes longer than this is shown as a run, which can be paused. */
const SLOW_MS = 400;

export const isMove = ({ type }: Action): boolean => ['reset', 'back', 'step', 'stepFunction', 'run'].includes(type);

/** What the inspector knows of one notebook, and all that it can do there. */
export class InspectorModel {
  constructor(readonly notebook: NotebookPanel) {
    this.channel = new Channel(notebook.sessionContext, (event) => this._onChannelEvent(event));
    NotebookActions.executed.connect(this._onExecuted, this);
  }

  readonly changed = new Signal<this, void>(this);
  readonly channel: Channel;
  focus: Focus = { search: '' };
  /** Undefined until the kernel has answered. */
  simulations: Reply['simulations'] | undefined;
  shown: SimulationState | undefined;
  /** The result of the latest action, which the panel shows beside the control that started it. */
  notice: (Result['notice'] & { action: Action }) | undefined;
  why: Result['why'];
  speed = SPEEDS[1];

  /** Whether the panel is playing or running. */
  get moving(): 'play' | 'run' | undefined {
    return this._motion?.kind ?? (this._slow ? 'run' : undefined);
  }

  /** Whether an action is waiting or under way. */
  get acting(): boolean {
    return this._actions > 0;
  }

  /** While the panel is hidden, the model sends no requests to the kernel. */
  set watched(watched: boolean) {
    this._watched = watched;
    if (watched) this.refresh();
    else this._motion = undefined;
  }

  refresh(): void {
    this.changed.emit();
    if (!this._watched || this._refreshing) return;
    this._refreshing = true;
    void this._enqueue(() => {
      this._refreshing = false;
      return this._ask();
    });
  }

  setFocus(focus: Partial<Focus>): void {
    if (focus.simulation !== undefined) this._motion = this.notice = undefined;
    if (focus.simulation !== undefined || focus.unit) this.why = undefined;
    this.focus = { ...this.focus, ...focus };
    this.refresh();
  }

  /** Resolves once all that has been asked is answered. */
  async settled(): Promise<void> {
    await this._queue;
  }

  async act(action: Action): Promise<Reply | undefined> {
    const { simulation } = this.focus;
    const [kernelCount, stops] = [this._kernelCount, this._stops];
    // Waiting actions are dropped if the kernel is lost. Stop drops waiting moves, but keeps edits.
    const isStillWanted = (): boolean =>
      kernelCount === this._kernelCount && (stops === this._stops || !isMove(action));
    if (isMove(action)) this._lastMove = action;
    this._actions++;
    const reply = await this._enqueue(async () => (isStillWanted() ? this._ask(action, simulation) : undefined));
    this._actions--;
    if (reply) {
      if (!isMove(action)) inspectorActed.emit(this.channel.session);
      // An error stays in sight while a run goes on.
      if (reply.notice || !this._motion) this.notice = reply.notice && { ...reply.notice, action };
      this.why = reply.why;
      if (reply.notice?.unit) this.setFocus({ unit: reply.notice.unit });
      if (reply.why) this._motion = undefined;
    }
    this.changed.emit();
    return reply;
  }

  /** Pauses, and then acts. */
  async pauseAndAct(action: Action): Promise<void> {
    this._motion = undefined;
    await this.act(action);
  }

  play(): Promise<void> {
    const steps = (): number => Math.ceil(this.speed / FRAMES_PER_SECOND);
    return this._repeat(
      'play',
      () => ({ type: 'step', steps: steps() }),
      () => (1000 * steps()) / this.speed,
    );
  }

  /** Runs until this many steps are done, or to the end. */
  run(stepsDone?: number): Promise<void> {
    return this._repeat('run', () => ({ type: 'run', stepsDone }));
  }

  pause(): void {
    this._motion = undefined;
    this.changed.emit();
    const move = this._lastMove;
    setTimeout(() => {
      // Interrupting a step is safe, since it is then undone. The panel never interrupts a cell.
      if (move && move === this._currentAction && !this.channel.cellRunning) void this.channel.kernel?.interrupt();
    }, INTERRUPT_AFTER_MS);
  }

  /** Puts the code of the actions so far into the notebook. */
  async insert(): Promise<void> {
    this._motion = undefined;
    await this.settled();
    const script = this.shown?.script.splice(0) ?? [];
    if (script.length === 0) return;
    insertScript(this.notebook.content, script);
    await this.act({ type: 'forget' });
  }

  dispose(): void {
    this.watched = false;
    this.channel.dispose();
    Signal.clearData(this);
  }

  private async _repeat(kind: 'play' | 'run', next: () => Action, period = (): number => 0): Promise<void> {
    const motion = (this._motion = { kind });
    this.notice = undefined;
    this.changed.emit();
    while (this._motion === motion) {
      const began = performance.now();
      if (!(await this.act(next()))?.more) break;
      const rest = period() - (performance.now() - began);
      if (rest > 0) await new Promise((resolve) => setTimeout(resolve, rest));
    }
    if (this._motion === motion) this._motion = undefined;
    this.changed.emit();
  }

  private _enqueue<T>(work: () => Promise<T>): Promise<T | undefined> {
    return (this._queue = this._queue.then(work).catch((error) => void console.error(error)));
  }

  private async _ask(action?: Action, simulation = this.focus.simulation): Promise<Reply | undefined> {
    this._currentAction = action;
    const timer = setTimeout(() => {
      this._slow = action !== undefined && isMove(action);
      this.changed.emit();
    }, SLOW_MS);
    const reply = await this.channel.ask({ focus: { ...this.focus, simulation }, action, after: this._lastCell });
    clearTimeout(timer);
    this._currentAction = undefined;
    this._slow = false;
    if (!reply) return undefined;
    // The user may have chosen another simulation meanwhile.
    if (simulation === this.focus.simulation) this.focus.simulation = reply.shown?.name;
    [this.simulations, this.shown] = [reply.simulations, reply.shown];
    this.changed.emit();
    return reply;
  }

  private _onChannelEvent(event: ChannelEvent): void {
    if (event !== 'changed') this._motion = undefined;
    if (event === 'stopped') this._stops++;
    if (event === 'lost') this._kernelCount++;
    if (event === 'lost') this.simulations = this.shown = undefined;
    if (event === 'lost' || event === 'cell') this.notice = this.why = undefined;
    if (event === 'cell') this.changed.emit();
    else this.refresh();
  }

  private _onExecuted(_: unknown, { notebook, cell }: { notebook: Notebook; cell: Notebook['widgets'][number] }): void {
    const isCode = cell.model.type === 'code' && cell.model.sharedModel.source.trim() !== '';
    if (isCode && notebook === this.notebook.content) this._lastCell = cell.model.id;
  }

  private _motion: { kind: 'play' | 'run' } | undefined;
  private _queue: Promise<unknown> = Promise.resolve();
  private _currentAction: Action | undefined;
  private _lastCell: string | undefined;
  private _actions = 0;
  private _lastMove: Action | undefined;
  private _slow = false;
  private _stops = 0;
  private _kernelCount = 0;
  private _refreshing = false;
  private _watched = false;
}
