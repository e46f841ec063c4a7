import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { MEMORY_ADVICE } from '../../memory-advice.js';
import { isShort } from '../memory.js';
import type { Content } from '../../protocol/messages.js';

const LOOK_MS = 100;
/** A cell that takes less than this share of the memory is never stopped, so that the user can always tidy up. */
const SMALL = 0.03;
/** A cell leaves a new note each time that it has taken this many bytes more. */
const NOTE_EVERY = 100e6;

const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;

/** Stops a cell before memory runs out. If the process dies all the same, a note tells the next kernel why. */
export class MemoryWatch {
  /** Jupyter restarts a kernel with the same connection file, so the note lies beside that. */
  private readonly note: string;
  private untold?: string;
  private timer?: NodeJS.Timeout;

  constructor(
    connectionFile: string,
    private readonly allowed: number,
    private readonly stop: () => void,
  ) {
    this.note = `${connectionFile}.thalweg`;
    try {
      this.untold = readFileSync(this.note, 'utf8');
      rmSync(this.note);
    } catch {
      // No kernel came before this one, or it ended well.
    }
  }

  /** What there has been no cell to say: why the last kernel died, or a panel's run was stopped. Gives it once. */
  takeUntold(): string | undefined {
    const words = this.untold;
    this.untold = undefined;
    return words;
  }

  /** Runs a cell, and gives its reply. */
  async duringCell(name: string, cell: () => Promise<Content>): Promise<Content> {
    const { reply, fault } = await this.watch(name, cell);
    if (!fault) return reply;
    const evalue = `The cell ${fault}`;
    return { ...reply, ename: 'OutOfMemory', evalue, traceback: [`\x1b[31mOutOfMemory\x1b[39m: ${evalue}`] };
  }

  /** Answers a panel or an output, which may run the user's functions too. */
  async duringComm(answer: () => Promise<Content>): Promise<Content> {
    const { reply, fault } = await this.watch('a request from a panel', answer);
    if (fault) this.untold = `A request from a panel ${fault}\n`;
    return reply;
  }

  /** Stops watching, and takes the note away. */
  end(): void {
    clearInterval(this.timer);
    rmSync(this.note, { force: true });
  }

  private async watch(name: string, work: () => Promise<Content>): Promise<{ reply: Content; fault?: string }> {
    let least = process.memoryUsage.rss();
    let noted = least;
    let stoppedAt: number | undefined;
    this.timer = setInterval(() => {
      const used = process.memoryUsage.rss();
      [least, noted] = [Math.min(least, used), Math.min(noted, used)];
      if (used > noted + NOTE_EVERY) this.leaveNote(name, (noted = used));
      if (stoppedAt || used - least < SMALL * this.allowed || !isShort(used, this.allowed)) return;
      stoppedAt = used;
      this.stop();
    }, LOOK_MS);
    const reply = await work().finally(() => this.end());
    if (!stoppedAt || reply.ename !== 'Interrupted') return { reply };
    const fault =
      `was stopped because memory is running out: the kernel was using ${gigabytes(stoppedAt)}, of ` +
      `${gigabytes(this.allowed)} in all. Variables keep their values, and a simulation stands at its last whole ` +
      `step.\n${MEMORY_ADVICE}`;
    return { reply, fault };
  }

  private leaveNote(name: string, used: number): void {
    const text =
      `The kernel died while it ran ${name}, which kept taking memory: over ${gigabytes(used)} was in use. Either ` +
      `memory ran out, or a list grew past JavaScript's limit of some 100 million items.\n${MEMORY_ADVICE}\n` +
      'This is a new kernel, with no variables: run the earlier cells again.\n';
    try {
      writeFileSync(this.note, text);
    } catch {
      // The cell must not fail for want of a note.
    }
  }
}
