import type { Debugger } from 'node:inspector';
import { keyOf } from './breakpoints.js';
import type { Place, Scripts } from './scripts.js';

type Frame = Debugger.CallFrame;

/** The inspector's ways to go on from a pause. */
export type Move = 'resume' | 'stepOver' | 'stepInto' | 'stepOut';

/**
 * A move, or the index of a frame to run back to. V8's own step out will not do for that: it ends in the next function
 * that is called, if there is one before.
 */
export type NextMove = Move | number;

/** Pauses outside the user's code after which a step gives up looking for more of it, as in a run of library functions. */
const MAX_PAUSES_IN_OTHER_CODE = 300;

const functionOf = (frame: Frame): string => keyOf(frame.functionLocation ?? frame.location);

/** One press of a step button. V8 moves by expressions and through our code; this goes on to a line of the user's. */
export class Step {
  private readonly from?: Place;
  private readonly inside?: string;
  private readonly depth: number;
  private readonly seen = new Set<string>();
  /** Whether a breakpoint that did not count has interrupted the step, deeper in the stack. */
  private wasDiverted = false;
  private pausesInOtherCode = 0;

  /** With no frames, it is the Pause button's step to wherever the user's code runs next. */
  constructor(
    private readonly scripts: Scripts,
    private readonly move: Exclude<Move, 'resume'>,
    frames: Frame[] = [],
  ) {
    this.depth = frames.length;
    if (!frames.length) return;
    this.from = scripts.placeOf(frames[0].location);
    this.inside = functionOf(frames[0]);
    this.seen.add(keyOf(frames[0].location));
  }

  /** Why the thread has paused, once the step is over. */
  get reason(): string {
    return this.depth ? 'step' : 'pause';
  }

  /** The first move, from the frames in which the step began. */
  first(frames: Frame[]): NextMove {
    if (this.move !== 'stepOut') return this.move;
    return this.scripts.isCell(frames[0]) ? 'resume' : (this.caller(frames) ?? 'stepOut');
  }

  /** Notes that V8 paused at a breakpoint which does not count. */
  noteDiverted(): void {
    this.wasDiverted = this.move === 'stepOver';
  }

  /** How to go on from where V8 has paused, or undefined if the step ends here. */
  next(frames: Frame[]): NextMove | undefined {
    const { scripts, move, from } = this;
    const [top] = frames;
    // After an `await`, the same call has a shorter stack.
    const startFrame = frames.findIndex(
      (frame, i) => functionOf(frame) === this.inside && frames.length - i <= this.depth,
    );
    const back = move === 'stepOut' ? this.caller(frames) : this.wasDiverted && startFrame > 0 ? startFrame : undefined;
    if (back) return back;
    this.wasDiverted = false;
    if (!scripts.isUserCode(top)) return this.leaveOtherCode(frames);

    const place = scripts.placeOf(top.location);
    const onward = move === 'stepOut' ? 'stepOver' : move;
    if (!place) return scripts.isCell(top) && top.returnValue ? 'resume' : onward;
    // A loop that is all on one line stops once in each turn.
    if (startFrame !== 0 || place.line !== from?.line || this.seen.has(keyOf(top.location))) return undefined;
    this.seen.add(keyOf(top.location));
    return onward;
  }

  private caller(frames: Frame[]): number | undefined {
    const index = frames.findIndex((frame, i) => this.scripts.isUserCode(frame) && frames.length - i < this.depth);
    return index < 0 ? undefined : index;
  }

  /** V8 cannot be made to skip the parts of Node that come from its snapshot. */
  private leaveOtherCode(frames: Frame[]): NextMove {
    const { scripts } = this;
    if (++this.pausesInOtherCode <= MAX_PAUSES_IN_OTHER_CODE)
      return scripts.isActivity(frames[0]) ? 'stepInto' : 'stepOut';
    const nearest = frames.findIndex((frame) => scripts.isUserCode(frame));
    return nearest < 0 ? 'resume' : nearest;
  }
}
