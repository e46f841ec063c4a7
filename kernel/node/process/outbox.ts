import { setTimeout as sleep } from 'node:timers/promises';
import type { Message, Outgoing } from '../wire.js';

/** The cost of one message, where a byte of printed text costs 1. Jupyter's two limits are in this ratio. */
export const MESSAGE_COST = 1000;

// Jupyter's server throws output away beyond 3 MB of text or 3,000 messages in three seconds. A burst, and three
// seconds at this rate after it, stay under both.
const BURST = 1_400_000;
const RATE_PER_MS = 500;

/** How long printed text waits for more to join it. */
const MERGE_WAIT_MS = 25;
const MAX_TEXT_LENGTH = 50_000;
/** The least time between two `clear_output` messages. A loop that clears and draws any faster has some of its frames skipped. */
const FRAME_MS = 200;

interface PrintedText {
  stream: string;
  text: string;
  parent?: Message;
}

type Item = (PrintedText | Outgoing) & { weight: number; sent?: () => void };

const isClearOutput = (item: Item): item is Item & Outgoing => 'type' in item && item.type === 'clear_output';
const isShown = (item: Item): boolean => 'stream' in item || item.type === 'display_data';

/** Sends IOPub messages in order, with printed text merged, and no faster than Jupyter's server lets through. */
export class Outbox {
  private queue: Item[] = [];
  private sending = false;
  private stopWaiting?: () => void;
  private clearedAt = -Infinity;
  private budget = BURST;
  private budgetAt = performance.now();

  /** `release` is told the weight of what has been sent. */
  constructor(
    private readonly send: (message: Outgoing) => Promise<void>,
    private readonly release: (weight: number) => void,
  ) {}

  /** Queues printed text. */
  write(printed: PrintedText, weight: number): void {
    const last = this.queue.at(-1);
    const joins = last && 'stream' in last && last.stream === printed.stream && last.parent === printed.parent;
    if (joins && last.text.length < MAX_TEXT_LENGTH) {
      last.text += printed.text;
      last.weight += weight;
    } else this.push({ ...printed, weight });
  }

  /** Queues any other message. */
  publish(message: Outgoing, weight = 0): void {
    this.push({ ...message, weight });
  }

  /** Resolves once all that is queued now has been sent. */
  drained(): Promise<void> {
    return new Promise((sent) => this.push({ type: '', json: '', weight: 0, sent }));
  }

  private push(item: Item): void {
    this.queue.push(item);
    if (isClearOutput(item)) this.skipFrame();
    this.stopWaiting?.();
    if (!this.sending) void this.sendAll();
  }

  /** Of the frames that wait, keeps the last whole one and the one that has just been begun. */
  private skipFrame(): void {
    const clears = this.queue.filter(isClearOutput);
    if (clears.length < 3) return;
    const [first, second] = clears.slice(-3);
    const [from, to] = [first, second].map((item) => this.queue.indexOf(item));
    const skipped = new Set(this.queue.slice(from, to).filter((item) => item === first || isShown(item)));
    // The next frame does not replace this one if it is empty, or is another cell's.
    const replaced = this.queue.slice(to).some(isShown) || skipped.size === 1;
    if (!replaced || first.parent !== second.parent) return;
    this.queue = this.queue.filter((item) => !skipped.has(item));
    for (const { weight } of skipped) this.release(weight);
  }

  private async sendAll(): Promise<void> {
    this.sending = true;
    while (this.queue.length) {
      if (this.queue.length === 1 && 'stream' in this.queue[0]) await this.waitForMoreText();
      const early = isClearOutput(this.queue[0]) ? this.clearedAt + FRAME_MS - performance.now() : 0;
      if (early > 0) await sleep(early);
      const item = this.queue.shift()!;
      if (isClearOutput(item)) this.clearedAt = performance.now();
      if (item.sent) item.sent();
      else await this.sendOne(item);
      this.release(item.weight);
    }
    this.sending = false;
  }

  private waitForMoreText(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, MERGE_WAIT_MS);
      this.stopWaiting = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private async sendOne(item: Item): Promise<void> {
    if ('stream' in item) {
      const json = JSON.stringify({ name: item.stream, text: item.text });
      await this.spend(MESSAGE_COST + Buffer.byteLength(json));
      return this.send({ type: 'stream', json, parent: item.parent });
    }
    // The server counts no status message, and starts its count again when the kernel becomes idle.
    if (item.type !== 'status') await this.spend(MESSAGE_COST);
    else if (item.json.includes('idle')) this.budget = BURST;
    return this.send(item);
  }

  private async spend(cost: number): Promise<void> {
    const now = performance.now();
    this.budget = Math.min(BURST, this.budget + (now - this.budgetAt) * RATE_PER_MS) - cost;
    this.budgetAt = now;
    if (this.budget < 0) await sleep(-this.budget / RATE_PER_MS);
  }
}
