import { ThalwegError } from '../../../engine/errors.js';
import { startChild } from '../child.js';
import { built } from '../package.js';
import { isRunnable, printable, textOf, type Cell, type Notebook, type Output } from '../../notebook/document.js';
import { Outputs } from '../../notebook/outputs.js';
import type { FromProcess, ToProcess } from './process.js';
import type { RecordedOutcome } from '../../notebook/recorder.js';

/** A cell that has just been run. */
export interface ExecutedCell extends Omit<RecordedOutcome, 'record'> {
  cell: Cell;
  count: number;
  outputs: Output[];
  /** Undefined if the process ended in this cell. */
  record?: RecordedOutcome['record'];
}

/** Refuses a notebook that was written for another language. */
export function checkLanguage({ metadata: { kernelspec } }: Notebook, file: string): void {
  const { name = 'thalweg', language = name } = kernelspec ?? {};
  if (name === 'thalweg' || /^(type|java)script$/i.test(language)) return;
  throw new ThalwegError(
    'wrong-kernel',
    `${file} is for the kernel ${printable(name)}. Open it in JupyterLab, choose Thalweg as its kernel, and save it.`,
  );
}

/** Runs a notebook's cells one by one in a new process, for as long as the caller asks for more. Changes nothing. */
export async function* execute(notebook: Notebook, folder: string): AsyncGenerator<ExecutedCell> {
  const { child, ended } = startChild(built('kernel', 'node', 'notebook', 'process.js'), [], {
    cwd: folder,
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const collected = new Outputs();
  let finish: (done: RecordedOutcome) => void;
  child.on('message', (message: FromProcess) =>
    'done' in message ? finish(message.done) : collected.receive(message),
  );
  const died = ended.then(({ status, killReason }): Omit<RecordedOutcome, 'record'> => {
    const evalue = `The process that ran the notebook has ended. ${killReason ?? `Its exit code was ${status}.`}`;
    return { allSimulations: [], error: { ename: 'ProcessEnded', evalue, traceback: [evalue] } };
  });
  try {
    let count = 0;
    for (const cell of notebook.cells.filter(isRunnable)) {
      const outputs = collected.next();
      const request: ToProcess = { code: textOf(cell.source), count: ++count };
      const answer = new Promise<RecordedOutcome>((resolve) => (finish = resolve));
      // A failure to send means that the process has ended, which is reported below.
      child.send(request, () => undefined);
      const done = await Promise.race([answer, died]);
      const { result: data, error } = done;
      if (data) collected.receive({ type: 'execute_result', content: { data, metadata: {}, execution_count: count } });
      if (error) collected.receive({ type: 'error', content: { ...error } });
      yield { ...done, cell, count, outputs };
      if (!('record' in done)) return;
    }
  } finally {
    child.kill('SIGKILL');
    await ended;
  }
}
