import type { Debugger } from 'node:inspector';
import { log } from '../log.js';
import { Breakpoints } from './breakpoints.js';
import { Inspector } from './inspector.js';
import { SKIPPED, Scripts } from './scripts.js';
import { type NextMove, type Move, Step } from './stepping.js';

type Paused = Debugger.PausedEventDataType;

/** Who is told when the user's code stops and goes on. */
export interface PauseListener {
  stopped(reason: string): void;
  continued(): void;
}

/** The main thread while the debugger is on. It decides which of V8's pauses the user sees. */
export class Target {
  readonly inspector = new Inspector();
  readonly scripts = new Scripts(this.inspector, () => this.inBackground(() => this.breakpoints.update()));
  readonly breakpoints = new Breakpoints(this.inspector, this.scripts);
  /** The whole stack, while the user is shown a pause. */
  frames?: Debugger.CallFrame[];
  private paused?: Paused;
  private step?: Step;
  private closed = false;
  /** Set while Stop is being handled, and called before it ends the paused code. */
  private beforeTermination?: () => void;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly listener: PauseListener) {
    this.inspector.on<Paused>('Debugger.paused', (paused) => {
      this.paused = paused;
      if (this.beforeTermination) void this.terminate();
      else this.inBackground(() => this.handlePause(paused));
    });
  }

  async open(): Promise<void> {
    await this.inspector.post('Debugger.enable');
    await this.inspector.post('Debugger.setBlackboxPatterns', { patterns: SKIPPED });
  }

  close(): void {
    this.closed = true;
    this.leavePause();
    this.inspector.close();
  }

  /** Runs some work after all the work that was queued before it. */
  enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** Goes on from the pause that is shown, if any. */
  async go(move: Move): Promise<void> {
    const { frames, paused } = this;
    if (!frames || !paused) return;
    this.step = move === 'resume' ? undefined : new Step(this.scripts, move, frames);
    await this.follow(this.step?.first(frames) ?? 'resume', paused);
  }

  async pause(): Promise<void> {
    if (this.frames) return;
    this.step = new Step(this.scripts, 'stepInto');
    await this.inspector.post('Debugger.pause');
  }

  /** A step does not carry on into the next cell. */
  cellEnded(): void {
    this.step = undefined;
  }

  /** Runs `interrupt`, having ended any code that is paused, or that pauses meanwhile. */
  async stop(interrupt: () => Promise<void>, beforeTermination: () => void): Promise<void> {
    this.beforeTermination = beforeTermination;
    this.step = undefined;
    if (this.paused) await this.terminate();
    await interrupt();
    this.beforeTermination = undefined;
    this.inBackground(async () => {
      await this.breakpoints.breakOnReturn();
      await this.breakpoints.mute(false);
    });
  }

  private async terminate(): Promise<void> {
    this.beforeTermination?.();
    // It fails only if the thread is no longer paused, and then it is interrupted as any other.
    await this.move('resume', { terminateOnResume: true }).catch(() => undefined);
  }

  private async handlePause(paused: Paused): Promise<void> {
    const decision = await this.decide(paused).catch((error) => {
      if (this.paused === paused) log(`The debugger went past a pause: ${error.stack}`);
      return 'resume' as const;
    });
    if (this.paused !== paused) return;
    if (typeof decision !== 'object') return this.follow(decision, paused);
    this.step = undefined;
    this.frames = paused.callFrames;
    this.listener.stopped(decision.reason);
  }

  private async decide({ callFrames: frames, hitBreakpoints = [] }: Paused): Promise<NextMove | { reason: string }> {
    const { scripts, breakpoints, step } = this;
    const isStatement = this.isDebuggerStatement(frames[0]);
    const replayFrame = scripts.replayFrame(frames);
    if (replayFrame > 0) {
      if (hitBreakpoints.length || isStatement) step?.noteDiverted();
      // A replay may pass a breakpoint a million times, so all are taken out until it ends.
      return (await breakpoints.mute(true)) ? replayFrame : 'resume';
    }
    await breakpoints.breakOnReturn();
    await breakpoints.mute(false);
    await breakpoints.update();
    if (scripts.isBeforeCell(frames[0])) return step?.reason === 'pause' ? 'stepInto' : 'resume';
    for (const id of hitBreakpoints) if (await breakpoints.confirm(id, frames)) return { reason: 'breakpoint' };
    if (isStatement) return { reason: 'breakpoint' };
    if (hitBreakpoints.length && scripts.isUserCode(frames[0])) step?.noteDiverted();
    return step ? (step.next(frames) ?? { reason: step.reason }) : 'resume';
  }

  private isDebuggerStatement({ location }: Debugger.CallFrame): boolean {
    const place = this.scripts.placeOf(location);
    const text = place?.script.text.split(/\r\n?|\n/)[place.line - 1]?.slice(place.column - 1);
    return /^debugger\b/.test(text ?? '');
  }

  private async follow(nextMove: NextMove, paused: Paused): Promise<void> {
    if (typeof nextMove === 'number') await this.breakpoints.breakOnReturn(paused.callFrames[nextMove]);
    if (this.paused === paused) await this.move(typeof nextMove === 'number' ? 'resume' : nextMove);
  }

  private async move(move: Move, params = {}): Promise<void> {
    this.leavePause();
    await this.inspector.post(`Debugger.${move}`, params);
  }

  private leavePause(): void {
    const shown = this.frames;
    this.paused = this.frames = undefined;
    if (shown) this.listener.continued();
  }

  private inBackground(work: () => Promise<void>): void {
    this.enqueue(work).catch((error) => this.closed || log(`The debugger has failed: ${error.stack}`));
  }
}
