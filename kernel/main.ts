// The kernel's process. Jupyter starts it with the path of a connection file.
import { startLanguage } from './cells/language.js';
import { SocketLink } from './node/process/socket-link.js';
import { log } from './node/log.js';

function fail(reason: string): never {
  log(reason);
  process.exit(1);
}

const connectionFile = process.argv[2] ?? fail('The kernel is started by Jupyter. Run "thalweg lab" instead.');
const language = startLanguage((error) => fail(`The compiler has failed: ${error.stack}`));
const link = new SocketLink(connectionFile, (error) => fail(`Could not serve ${connectionFile}: ${error.message}`));

// Only now, so that the engine loads while the other threads start.
const { answerRequests } = await import('./node/process/requests.js');
answerRequests(link, language);
