// The engine's own warnings, each with a code.
import type { Message } from './messages.js';
import type { World } from './world.js';

/** The codes which say that results may not be those of a straight run. */
const DOUBTS = ['inexact-state', 'outside-state', 'foreign-unit', 'changed-function', 'needs-reset', 'shifted-index'];

export const isDoubt = ({ code }: Message): boolean => code !== undefined && DOUBTS.includes(code);

/** Records a warning at the present step, unless it stands there already. It is printed when the user's call returns. */
export function warn(code: string, world: World, functionId: string, text: string): void {
  const { messages, clock, tick } = world;
  if (messages.list.slice(messages.lengthAt(tick)).some((each) => each.code === code && each.text === text)) return;
  const when = { step: world.latestStep ?? 0, date: clock.dateOf(world.setUpTime) };
  messages.add({ level: 'warning', code, text, functionId, stage: 'checkConsistency', ...when }, tick);
}
