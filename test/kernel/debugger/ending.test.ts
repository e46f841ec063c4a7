import { expect, it, onTestFinished } from 'vitest';
import { Kernel } from '../../support/kernel.js';
import { Client } from './client.js';

it.each([
  ['on request', 0, ({ kernel }: Client) => kernel.send('shutdown_request', {}, { channel: 'control' })],
  ['by process.exit', 3, (client: Client) => void client.ask('continue').catch(() => undefined)],
])('a paused kernel ends %s', async (_, status, end) => {
  const kernel = new Kernel();
  onTestFinished(() => kernel.stop());
  await kernel.ready();
  const client = new Client(kernel);
  await client.ask('attach');
  kernel.start('debugger;\nprocess.exit(3)');
  await client.stopped();
  end(client);
  kernel.command({ action: 'wait' });
  expect((await kernel.until(({ type }) => type === 'exit')).content.status, kernel.log).toBe(status);
});
