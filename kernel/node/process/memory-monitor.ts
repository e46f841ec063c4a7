import { readFileSync, rmSync } from 'node:fs';
import { replaceFileSync } from '../../../engine/node/replace-file.js';
import { MEMORY_ADVICE } from '../../memory-advice.js';
import { isMemoryLow } from '../memory.js';
import type { Content } from '../../protocol/messages.js';

const POLL_MS = 100;
/** A cell that takes less than this fraction of the memory is never stopped, so that the user can always tidy up. */
const MIN_GROWTH = 0.03;
/** A cell leaves a new note each time that it has taken this many bytes more. */
const NOTE_EVERY_BYTES = 100e6;

const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;

/** Stops a cell before memory runs out. If the process dies all the same, a note tells the next kernel why. */
export class MemoryMonitor {
  /** Jupyter restarts a kernel with the same connection file, so the note lies beside that. */
  private readonly noteFile: string;
  private notice?: string;
  private timer?: NodeJS.Timeout;

  constructor(
    connectionFile: string,
    private readonly allowed: number,
    private readonly stop: () => void,
  ) {
    this.noteFile = `${connectionFile}.thalweg`;
    try {
      this.notice = readFileSync(this.noteFile, 'utf8');
      rmSync(this.noteFile);
    } catch {
      // No kernel came before this one, or it ended well.
    }
  }

  /** A message for the next cell: why the last kernel died, or why a panel's run was stopped. It is returned once. */
  takeNotice(): string | undefined {
    const text = this.notice;
    this.notice = undefined;
    return text;
  }

  /** Runs a cell, and gives its reply. */
  async duringCell(name: string, cell: () => Promise<Content>): Promise<Content> {
    const { reply, problem } = await this.watch(name, cell);
    if (!problem) return reply;
    const evalue = `The cell ${problem}`;
    return { ...reply, ename: 'OutOfMemory', evalue, traceback: [`\x1b[31mOutOfMemory\x1b[39m: ${evalue}`] };
  }

  /** Answers a panel or an output, which may run the user's functions too. */
  async duringComm(answer: () => Promise<Content>): Promise<Content> {
    const { reply, problem } = await this.watch('a request from a panel', answer);
    if (problem) this.notice = `A request from a panel ${problem}\n`;
    return reply;
  }

  /** Stops watching, and takes the note away. */
  end(): void {
    clearInterval(this.timer);
    rmSync(this.noteFile, { force: true });
  }

  private async watch(name: string, work: () => Promise<Content>): Promise<{ reply: Content; problem?: string }> {
    let lowest = process.memoryUsage.rss();
    let noted = lowest;
    let stoppedAt: number | undefined;
    this.timer = setInterval(() => {
      const used = process.memoryUsage.rss();
      [lowest, noted] = [Math.min(lowest, used), Math.min(noted, used)];
      if (used > noted + NOTE_EVERY_BYTES) this.leaveNote(name, (noted = used));
      if (stoppedAt || used - lowest < MIN_GROWTH * this.allowed || !isMemoryLow(used, this.allowed)) return;
      stoppedAt = used;
      this.stop();
    }, POLL_MS);
    const reply = await work().finally(() => this.end());
    if (!stoppedAt || reply.ename !== 'Interrupted') return { reply };
    const problem =
      `was stopped because memory is running out: the kernel was using ${gigabytes(stoppedAt)}, of ` +
      `${gigabytes(this.allowed)} in all. Variables keep their values, and a simulation is at its last whole ` +
      `step.\n${MEMORY_ADVICE}`;
    return { reply, problem };
  }

  private leaveNote(name: string, used: number): void {
    const text =
      `The kernel died while it ran ${name}, which kept taking memory: over ${gigabytes(used)} was in use. Either ` +
      `memory ran out, or a list grew past JavaScript's limit of some 100 million items.\n${MEMORY_ADVICE}\n` +
      'This is a new kernel, with no variables: run the earlier cells again.\n';
    try {
      replaceFileSync(this.noteFile, text, false);
    } catch {
      // The cell must not fail because the note cannot be written.
    }
  }
}
