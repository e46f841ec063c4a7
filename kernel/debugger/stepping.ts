import type { Debugger } from 'node:inspector';
import { keyOf } from './breakpoints.js';
import type { Place, Scripts } from './scripts.js';

/** The inspector's ways to go on from a pause. */
export type Move = 'resume' | 'stepOver' | 'stepInto' | 'stepOut';

/** One press of a step button. V8 moves by expressions and through our code; this goes on to a line of the user's. */
export class Step {
  private readonly from?: Place;
  private readonly depth: number;
  private readonly seen = new Set<string>();
  /** Whether a breakpoint that did not count has taken V8 off the step, deeper in the stack. */
  private astray = false;

  /** With no frames, it is the Pause button's step to wherever the user's code runs next. */
  constructor(
    private readonly scripts: Scripts,
    private readonly move: Exclude<Move, 'resume'>,
    frames: Debugger.CallFrame[] = [],
  ) {
    this.depth = frames.length;
    if (!frames.length) return;
    this.from = scripts.placeOf(frames[0].location);
    this.seen.add(keyOf(frames[0].location));
  }

  /** Why the thread has paused, once the step is over. */
  get reason(): string {
    return this.depth ? 'step' : 'pause';
  }

  /** Notes that V8 paused at a breakpoint which does not count. */
  strayed(): void {
    this.astray = this.move !== 'stepInto';
  }

  /** How to go on from where V8 has paused, or undefined if the step ends here. */
  next(frames: Debugger.CallFrame[]): Move | undefined {
    const { scripts, move, from } = this;
    const [top] = frames;
    if (this.astray && frames.length >= this.depth + (move === 'stepOut' ? 0 : 1)) return 'stepOut';
    this.astray = false;
    if (!scripts.isUsers(top)) return move === 'stepOut' ? move : 'stepInto';
    const place = scripts.placeOf(top.location);
    const onward = move === 'stepOut' ? 'stepOver' : move;
    if (!place) return scripts.isCell(top) && top.returnValue ? 'resume' : onward;
    const sameLine = frames.length === this.depth && place.script === from?.script && place.line === from.line;
    // A loop that is all on one line stops once in each turn.
    if (!sameLine || this.seen.has(keyOf(top.location))) return undefined;
    this.seen.add(keyOf(top.location));
    return onward;
  }
}
