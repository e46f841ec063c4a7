// A page slows down with all that it shows, so a cell's output is limited. Clearing the output resets the count.
import type { Frontend } from '../protocol/frontend.js';
import { formatCount } from '../../engine/views/shared/format.js';

type Stream = 'stdout' | 'stderr';

/** For each stream. A piece is a stretch of text between other outputs, and is an output of its own in the page. */
const MAX_TEXT = { line: 50_000, character: 1_000_000, piece: 500 };
const MAX_DISPLAYS = 1000;
const MAX_DISPLAY_BYTES = 50e6;
const TAIL = { lines: 20, characters: 2000 };
const LEFT_OUT = 'is left out. If the cell never ends, press Stop.';

function linesIn(text: string): number {
  let lines = 0;
  for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0;) lines++;
  return lines;
}

/** Limits one stream. The end of the omitted text is kept, since that is where a run went wrong. */
class StreamLimiter {
  /** The limit that has been reached, in words. */
  limitReached?: string;
  private readonly remaining = { ...MAX_TEXT };
  private omitted = { lines: 0, characters: 0, tail: '' };

  /** The part of a text that may be shown. */
  take(text: string, isNewPiece: boolean): string {
    const shown = this.limitReached ? '' : this.fit(text, isNewPiece);
    if (shown.length === text.length) return text;
    const { omitted } = this;
    const rest = text.slice(shown.length);
    omitted.lines += linesIn(rest);
    omitted.characters += rest.length;
    omitted.tail += rest;
    if (omitted.tail.length > 8 * TAIL.characters) omitted.tail = omitted.tail.slice(-TAIL.characters);
    return shown;
  }

  /** How much has been left out since the last call, if anything, and how it ended. */
  flush(): { amount: string; tail: string } | undefined {
    const { lines, characters, tail } = this.omitted;
    this.omitted = { lines: 0, characters: 0, tail: '' };
    if (characters === 0) return undefined;
    const last = tail
      .slice(-TAIL.characters)
      .replace(/^\p{Cs}|\n$/gu, '')
      .split('\n');
    // The first may be only the end of a line.
    if (characters > TAIL.characters && last.length > 1) last.shift();
    const amount = lines > 0 ? formatCount(lines, 'line') : formatCount(characters, 'character');
    return { amount, tail: `${last.slice(-TAIL.lines).join('\n')}\n` };
  }

  private fit(text: string, isNewPiece: boolean): string {
    const { remaining } = this;
    const cut = (limit: keyof typeof remaining, shown: string): string => {
      this.limitReached = formatCount(MAX_TEXT[limit], limit);
      return shown;
    };
    if (isNewPiece && remaining.piece-- === 0) return cut('piece', '');
    const head = text.slice(0, remaining.character);
    const lines = linesIn(head);
    if (lines >= remaining.line) {
      const shown = head.split('\n', remaining.line).reduce((all, line) => `${all}${line}\n`, '');
      if (shown.length < text.length) return cut('line', shown);
    }
    if (head.length < text.length)
      return cut(
        'character',
        text.endsWith('\n') ? head.slice(0, head.lastIndexOf('\n') + 1) : head.replace(/\p{Cs}$/u, ''),
      );
    remaining.line -= lines;
    remaining.character -= text.length;
    return text;
  }
}

const newStreamLimiters = (): Record<Stream, StreamLimiter> => ({
  stdout: new StreamLimiter(),
  stderr: new StreamLimiter(),
});

/** Passes a cell's output on, up to the limits, and reports what it left out. Each stream has limits of its own. */
export class OutputLimiter implements Frontend {
  private text = newStreamLimiters();
  private displays = { shown: 0, bytes: 0, omitted: 0 };
  private last?: Stream;

  constructor(private readonly frontend: Frontend) {}

  /** Resets the counts. */
  reset(): void {
    this.text = newStreamLimiters();
    this.displays = { shown: 0, bytes: 0, omitted: 0 };
    this.last = undefined;
  }

  /** Reports what has been left out. Call it when the cell ends. */
  flush(): void {
    for (const stream of ['stdout', 'stderr'] as const) {
      const omitted = this.text[stream].flush();
      if (!omitted) continue;
      this.frontend.write('stderr', `Left out: ${omitted.amount}, ending with:\n`);
      this.frontend.write(stream, omitted.tail);
    }
    const { omitted } = this.displays;
    if (omitted > 0) this.frontend.write('stderr', `Left out: ${formatCount(omitted, 'output')}.\n`);
  }

  write(stream: Stream, text: string): void {
    const limiter = this.text[stream];
    const wasUnderLimit = !limiter.limitReached;
    const shown = limiter.take(text, stream !== this.last);
    if (shown) this.frontend.write((this.last = stream), shown);
    if (wasUnderLimit && limiter.limitReached)
      this.notice(`A cell shows ${limiter.limitReached} of text at most, so the rest ${LEFT_OUT}`);
  }

  publish(type: string, content: object, buffers?: Uint8Array[]): void {
    if (type === 'clear_output') this.reset();
    if (type === 'display_data' && !this.allowsDisplay(content)) return;
    this.frontend.publish(type, content, buffers);
  }

  readLine(prompt: string, password: boolean): string {
    return this.frontend.readLine(prompt, password);
  }

  private allowsDisplay(content: object): boolean {
    const { displays } = this;
    if (displays.shown < MAX_DISPLAYS && displays.bytes < MAX_DISPLAY_BYTES) {
      displays.shown++;
      displays.bytes += JSON.stringify(content).length;
      this.last = undefined;
      return true;
    }
    if (displays.omitted++ > 0) return false;
    const limit = `${formatCount(MAX_DISPLAYS, 'output')} or ${MAX_DISPLAY_BYTES / 1e6} MB`;
    this.notice(`A cell shows ${limit} at most, so the rest ${LEFT_OUT}`);
    return false;
  }

  private notice(text: string): void {
    this.frontend.write('stderr', `${this.last === 'stderr' ? '\n' : ''}${text}\n`);
  }
}
