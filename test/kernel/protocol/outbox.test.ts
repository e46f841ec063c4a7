import { expect, it } from 'vitest';
import { Outbox } from '../../../kernel/node/process/outbox.js';

/** The most that any three seconds hold, which is how Jupyter's server counts. */
const busiestWindow = (sent: { at: number; size: number }[]) =>
  Math.max(...sent.map(({ at }) => sent.reduce((sum, s) => (s.at >= at && s.at <= at + 3000 ? sum + s.size : sum), 0)));

function recordingOutbox(sizeOf: (json: string) => number) {
  const sent: { at: number; size: number }[] = [];
  const send = async ({ json }: { json: string }) => void sent.push({ at: performance.now(), size: sizeOf(json) });
  return { sent, outbox: new Outbox(send, () => {}) };
}

it.concurrent("keeps printed text under the server's limit, beyond which it would be thrown away", async () => {
  const { sent, outbox } = recordingOutbox((json) => Buffer.byteLength(json));
  for (let i = 0; i < 50_000; i++) outbox.write({ stream: 'stdout', text: `${'é'.repeat(31)}\n` }, 0);
  await outbox.drained();
  expect(sent.reduce((sum, { size }) => sum + size, 0)).toBeGreaterThan(3_200_000);
  expect(busiestWindow(sent)).toBeLessThan(3_000_000);
});

it.concurrent("keeps the number of messages under the server's limit", async () => {
  const { sent, outbox } = recordingOutbox(() => 1);
  for (let i = 0; i < 3200; i++) outbox.publish({ type: 'display_data', json: '{}' });
  await outbox.drained();
  expect(sent).toHaveLength(3200);
  expect(busiestWindow(sent)).toBeLessThan(3000);
});
