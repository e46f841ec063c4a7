import type { ClockState } from '../../kernel/inspector/protocol.js';
import type { InspectorModel } from './model.js';

/** Something that a button, the palette and a shortcut all do. */
export interface Command {
  label: string;
  /** The key that follows `LEADER`. */
  key: string;
  allowed(clock: ClockState, model: InspectorModel): boolean;
  execute(model: InspectorModel): void | Promise<void>;
}

/**
 * Shortcuts are two keys, one after the other, like Jupyter's own D, D. They work on any keyboard and in any browser.
 */
export const PREFIX_KEY = 'T';

const unfinished = ({ finished }: ClockState): boolean => !finished;

export const COMMANDS = {
  reset: {
    label: 'Reset Simulation',
    key: '0',
    allowed: ({ stepsDone, next }) => stepsDone > 0 || next !== undefined,
    execute: (model) => model.pauseAndAct({ type: 'reset' }),
  },
  back: {
    label: 'Step Back',
    key: 'B',
    allowed: ({ stepsDone, earliest, next }) => stepsDone > earliest || next !== undefined,
    execute: (model) => model.pauseAndAct({ type: 'back' }),
  },
  'step-function': {
    label: 'Step One Function',
    key: 'F',
    allowed: unfinished,
    execute: (model) => model.pauseAndAct({ type: 'stepFunction' }),
  },
  step: {
    label: 'Step Forward',
    key: 'S',
    allowed: unfinished,
    execute: (model) => model.pauseAndAct({ type: 'step', steps: 1 }),
  },
  play: {
    label: 'Play or Pause',
    key: 'P',
    allowed: unfinished,
    execute: (model) => (model.moving ? model.pause() : void model.play()),
  },
  run: { label: 'Run to the End', key: 'R', allowed: unfinished, execute: (model) => void model.run() },
  insert: {
    label: 'Insert Inspector Actions as a Cell',
    key: 'C',
    allowed: (_, { shown }) => shown!.script.length > 0,
    execute: (model) => model.insert(),
  },
} satisfies Record<string, Command>;

export function isAllowed(command: Command, model: InspectorModel): boolean {
  return model.shown !== undefined && !model.channel.cellRunning && command.allowed(model.shown.clock, model);
}
