import { startLanguage } from '../language/start.js';
import { log } from '../log.js';
import { SocketThread } from './socket-thread.js';

function fail(reason: string): never {
  log(reason);
  process.exit(1);
}

/** Makes this process a kernel. */
export async function startKernel(connectionFile: string | undefined): Promise<void> {
  if (!connectionFile) fail('The kernel is started by Jupyter. Run "thalweg lab" instead.');
  const language = startLanguage((error) => fail(`The compiler has failed: ${error.stack}`));
  const sockets = new SocketThread(connectionFile, (error) =>
    fail(`Could not serve ${connectionFile}: ${error.message}`),
  );
  // Imported only now, so that the engine loads while the other threads start.
  const { answerRequests } = await import('./requests.js');
  answerRequests(sockets, language);
}
