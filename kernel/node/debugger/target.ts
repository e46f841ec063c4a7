import type { Debugger } from 'node:inspector';
import { log } from '../log.js';
import { Breakpoints } from './breakpoints.js';
import { Inspector } from './inspector.js';
import { SKIPPED, Scripts } from './scripts.js';
import { type Course, type Move, Step } from './stepping.js';

type Paused = Debugger.PausedEventDataType;

/** Who is told when the user's code stops and goes on. */
export interface Watcher {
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
  /** Set while Stop is at work, and called before it ends the paused code. */
  private beforeTermination?: () => void;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly watcher: Watcher) {
    this.inspector.on<Paused>('Debugger.paused', (paused) => {
      this.paused = paused;
      if (this.beforeTermination) void this.terminate();
      else this.inBackground(() => this.judge(paused));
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

  /** Does work after all that was asked for before it. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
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
      await this.breakpoints.trap();
      await this.breakpoints.mute(false);
    });
  }

  private async terminate(): Promise<void> {
    this.beforeTermination?.();
    // It fails only if the thread is no longer paused, and then it is interrupted as any other.
    await this.move('resume', { terminateOnResume: true }).catch(() => undefined);
  }

  private async judge(paused: Paused): Promise<void> {
    const verdict = await this.verdict(paused).catch((error) => {
      if (this.paused === paused) log(`The debugger went past a pause: ${error.stack}`);
      return 'resume' as const;
    });
    if (this.paused !== paused) return;
    if (typeof verdict !== 'object') return this.follow(verdict, paused);
    this.step = undefined;
    this.frames = paused.callFrames;
    this.watcher.stopped(verdict.reason);
  }

  private async verdict({ callFrames: frames, hitBreakpoints = [] }: Paused): Promise<Course | { reason: string }> {
    const { scripts, breakpoints, step } = this;
    const isStatement = this.isDebuggerStatement(frames[0]);
    const silencer = scripts.silencer(frames);
    if (silencer > 0) {
      if (hitBreakpoints.length || isStatement) step?.strayed();
      // A replay may pass a breakpoint a million times, so all are taken out until it ends.
      return (await breakpoints.mute(true)) ? silencer : 'resume';
    }
    await breakpoints.trap();
    await breakpoints.mute(false);
    await breakpoints.update();
    if (scripts.isGate(frames[0])) return step?.reason === 'pause' ? 'stepInto' : 'resume';
    for (const id of hitBreakpoints) if (await breakpoints.confirm(id, frames)) return { reason: 'breakpoint' };
    if (isStatement) return { reason: 'breakpoint' };
    if (hitBreakpoints.length && scripts.isUsers(frames[0])) step?.strayed();
    return step ? (step.next(frames) ?? { reason: step.reason }) : 'resume';
  }

  private isDebuggerStatement({ location }: Debugger.CallFrame): boolean {
    const place = this.scripts.placeOf(location);
    const text = place?.script.text.split(/\r\n?|\n/)[place.line - 1]?.slice(place.column - 1);
    return /^debugger\b/.test(text ?? '');
  }

  private async follow(course: Course, paused: Paused): Promise<void> {
    if (typeof course === 'number') await this.breakpoints.trap(paused.callFrames[course]);
    if (this.paused === paused) await this.move(typeof course === 'number' ? 'resume' : course);
  }

  private async move(move: Move, params = {}): Promise<void> {
    this.leavePause();
    await this.inspector.post(`Debugger.${move}`, params);
  }

  private leavePause(): void {
    const shown = this.frames;
    this.paused = this.frames = undefined;
    if (shown) this.watcher.continued();
  }

  private inBackground(work: () => Promise<void>): void {
    this.inTurn(work).catch((error) => this.closed || log(`The debugger has failed: ${error.stack}`));
  }
}
