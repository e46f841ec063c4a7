// The process in which `thalweg run` and `thalweg verify` have cells run: a kernel with no sockets.
import { ThalwegError } from '../../../engine/errors.js';
import { startLanguage } from '../language/start.js';
import type { IOPubMessage } from '../../notebook/outputs.js';
import type { RecordedOutcome } from '../../notebook/recorder.js';
import type { Frontend } from '../../protocol/frontend.js';

export interface ToProcess {
  code: string;
  count: number;
}

export type FromProcess = IOPubMessage | { done: RecordedOutcome };

const send: (message: FromProcess) => void = process.send!.bind(process);
// A package that a cell imports must not take this for a channel of its own.
delete process.send;
const exit = process.exit.bind(process);
const report = process.stderr.write.bind(process.stderr);
process.on('disconnect', () => exit(0));

function fail(error: Error): void {
  report(`Thalweg has failed: ${error.stack}\n`);
  exit(1);
}

const language = startLanguage(fail);

const frontend: Frontend = {
  write: (name, text) => send({ type: 'stream', content: { name, text } }),
  publish: (type, content) => send({ type, content: content as IOPubMessage['content'] }),
  readLine() {
    const cure = 'Put the answer in a variable, which --set can change.';
    throw new ThalwegError('no-input', `input() has nobody to ask when a notebook is run as a command. ${cure}`);
  },
};

// Imported only now, so that the engine loads while the compiler starts.
const starting = import('../session.js').then(({ startSession }) => startSession(language, frontend).recorder);

process.on('message', ({ code, count }: ToProcess) =>
  starting
    .then((recorder) => recorder.execute(code, count))
    .then((done) => send({ done }))
    .catch(fail),
);
