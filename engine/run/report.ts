import { getOrAdd } from '../arrays.js';
import { fileName } from '../file-name.js';
import { host } from '../host/index.js';
import { summarizeWarnings, type Message } from './messages.js';
import type { World } from './world.js';

const opened = new WeakMap<World, Set<string>>();

/** When control returns to the user: shows the new warnings, and brings the files up to date. */
export function report(world: World): void {
  const { messages } = world;
  const fresh = messages.list.slice(messages.reported);
  if (fresh.length > 0) for (const line of summarizeWarnings(fresh)) console.warn('%s', line);
  if (world.settings.writesLogs) writeLogs(world, fresh);
  messages.reported = messages.list.length;
  messages.retracted = false;
  for (const listener of world.listeners) listener.paused?.();
}

function writeLogs(world: World, fresh: Message[]): void {
  const { list, retracted } = world.messages;
  const started = opened.get(world) ?? new Set();
  opened.set(world, started);
  const logs = new Map<string, string[]>(retracted ? [...started].map((id) => [id, []]) : []);
  for (const { level, functionId, text } of retracted ? list : fresh) {
    if (level === 'info') getOrAdd(logs, functionId, () => []).push(`${text}\n`);
  }
  for (const [id, lines] of logs) {
    host.write(
      world.settings.environment.outputDir,
      `${fileName(id)}.log`,
      lines.join(''),
      started.has(id) && !retracted,
    );
    started.add(id);
  }
}
