import { fork } from 'node:child_process';
import { once } from 'node:events';
import { totalmem } from 'node:os';
import { ThalwegError } from '../../engine/errors.js';
import { built } from '../package.js';
import { isRunnable, printable, textOf, type Cell, type Notebook, type Output } from './document.js';
import { Outputs } from './outputs.js';
import type { FromProcess, ToProcess } from './process.js';
import type { Recorded } from './recorder.js';

/** A cell that has just been run. */
export interface Executed extends Omit<Recorded, 'record'> {
  cell: Cell;
  count: number;
  outputs: Output[];
  /** Undefined if the process ended in this cell. */
  record?: Recorded['record'];
}

/** Refuses a notebook that was written for another language. */
export function checkLanguage({ metadata: { kernelspec } }: Notebook, file: string): void {
  const { name = 'thalweg', language = name } = kernelspec ?? {};
  if (name === 'thalweg' || /^(type|java)script$/i.test(language)) return;
  throw new ThalwegError(
    'wrong-kernel',
    `${file} is for the kernel ${printable(String(name))}. Open it in JupyterLab, choose Thalweg as its kernel, and save it.`,
  );
}

/** Runs a notebook's cells one by one in a new process, for as long as the caller asks for more. Changes nothing. */
export async function* execute(notebook: Notebook, folder: string): AsyncGenerator<Executed> {
  const child = fork(built('kernel', 'notebook', 'process.js'), {
    cwd: folder,
    execArgv: [`--max-old-space-size=${Math.floor(totalmem() / 2 ** 20)}`],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const collected = new Outputs();
  let finish: (done: Recorded) => void;
  child.on('message', (message: FromProcess) =>
    'done' in message ? finish(message.done) : collected.receive(message),
  );
  const ended = once(child, 'close').then(([status, signal]): Omit<Recorded, 'record'> => {
    const cause = signal ? `${signal}: it may have run out of memory` : `exit code ${status}`;
    const evalue = `The process that ran the notebook has ended (${cause}).`;
    return { held: [], error: { ename: 'ProcessEnded', evalue, traceback: [evalue] } };
  });
  // A cell in an endless loop would never learn that we have gone.
  const stop = (signal: NodeJS.Signals): void => void (child.kill('SIGKILL'), process.kill(process.pid, signal));
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.once(signal, stop);
  try {
    let count = 0;
    for (const cell of notebook.cells.filter(isRunnable)) {
      const outputs = collected.next();
      const request: ToProcess = { code: textOf(cell.source), name: `In[${++count}]` };
      const answer = new Promise<Recorded>((resolve) => (finish = resolve));
      // A failure to send means that the process has ended, which is told below.
      child.send(request, () => undefined);
      const done = await Promise.race([answer, ended]);
      const { result: data, error } = done;
      if (data) collected.receive({ type: 'execute_result', content: { data, metadata: {}, execution_count: count } });
      if (error) collected.receive({ type: 'error', content: { ...error } });
      yield { ...done, cell, count, outputs };
      if (!('record' in done)) return;
    }
  } finally {
    for (const signal of signals) process.off(signal, stop);
    child.kill('SIGKILL');
    await ended;
  }
}
