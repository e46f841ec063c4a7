// npm run watch: builds again whenever a source file changes. Its arguments, such as --no-extension, go to the build.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ROOT, filesUnder } from './files.mjs';

const SOURCES = ['engine', 'kernel', 'labextension', 'tsconfig.json', 'package-lock.json'];
const BUILD = fileURLToPath(new URL('main.mjs', import.meta.url));
const POLL_INTERVAL_MS = 300;

/** Polled, because in Node 20 on Linux a recursive fs.watch loses the files that an editor saves by renaming. */
function sourceVersions() {
  return SOURCES.flatMap((path) => filesUnder(join(ROOT, path)))
    .map((file) => `${file} ${statSync(file, { throwIfNoEntry: false })?.mtimeMs}`)
    .join('\n');
}

for (let built; ; await sleep(POLL_INTERVAL_MS)) {
  const current = sourceVersions();
  if (current === built) continue;
  built = current;
  const { status } = spawnSync(process.execPath, [BUILD, ...process.argv.slice(2)], { stdio: 'inherit' });
  const result = status === 0 ? 'Built. Restart the kernel or reload the page to use it.' : 'The build failed.';
  console.error(`${new Date().toLocaleTimeString()} ${result} Watching for changes; Ctrl+C stops.`);
}
