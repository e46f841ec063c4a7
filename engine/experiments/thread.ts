import { failedResult, createMemberRunner } from './member.js';
import type { ExperimentSetup, Result, Task } from './setup.js';

/** A member's result, or text that it has printed. */
export type ThreadMessage = Result | { stream: 'stdout' | 'stderr'; text: string };

/** A worker thread's connection to its pool. */
export interface PoolPort {
  send(message: ThreadMessage): void;
  onTask(listener: (task: Task) => void): void;
  /** Redirects all that this thread prints to `listener`. */
  onPrint(listener: (stream: 'stdout' | 'stderr', text: string) => void): void;
}

/** The characters that one member may print. A thread can print faster than its text is shown. */
const MAX_PRINTED = 100_000;

/** The work of a thread. It sends an empty result when it is ready, or else an error; then a result for each task. */
export async function serveTasks(setup: ExperimentSetup, { send, onTask, onPrint }: PoolPort): Promise<void> {
  /** The running member, while it may still print. Text from replayed steps is dropped: the user has seen it. */
  let printing: { index: number; left: number } | undefined;
  onPrint((stream, text) => {
    if (!printing) return;
    const { index, left } = printing;
    send({ stream, text: text.slice(0, left) });
    if ((printing.left -= text.length) >= 0) return;
    printing = undefined;
    send({ stream: 'stderr', text: `\nMember ${index} prints too much, so the rest of its text is left out.\n` });
  });

  try {
    let runner = await createMemberRunner(setup);
    let previousTask = Promise.resolve();
    onTask((task) => {
      previousTask = previousTask.then(async () => {
        if (runner.needsRebuild) runner = await createMemberRunner(setup);
        printing = { index: task.index, left: MAX_PRINTED };
        send(runner.run(task));
        printing = undefined;
      });
    });
    send({});
  } catch (thrown) {
    send(failedResult(thrown));
  }
}
