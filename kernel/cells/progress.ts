import type { ExperimentProgress as Progress } from '../../engine/experiments/host.js';
import type { Frontend } from '../protocol/frontend.js';
import { formatInteger } from '../../engine/views/shared/format.js';

const SHOW_AFTER_MS = 500;
const WIDTH = 20;

function duration(ms: number): string {
  const seconds = Math.max(1, Math.round(ms / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function caption({ done, total, finished }: Progress, elapsed: number, noun: string): string {
  const steps = `${formatInteger(done)} of ${formatInteger(total)} ${noun}`;
  if (finished) return done < total ? `stopped after ${steps}` : `${steps} in ${duration(elapsed)}`;
  return done ? `${steps}, about ${duration((elapsed / done) * (total - done))} left` : steps;
}

/** The progress bar of one cell. It appears once a run has taken half a second, and the cell's later runs reuse it. */
export class ProgressBar {
  private displayId?: string;
  private startedAt = 0;
  /** The unfinished run that the bar shows. */
  private showing?: Progress;
  private running = false;

  constructor(
    private readonly frontend: Pick<Frontend, 'publish'>,
    private readonly noun = 'steps',
  ) {}

  /** Takes one of the engine's reports. */
  report(progress: Progress): void {
    if (!this.running) this.startedAt = performance.now();
    this.running = !progress.finished;
    const elapsed = performance.now() - this.startedAt;
    if (this.showing || (elapsed >= SHOW_AFTER_MS && !progress.finished)) this.draw(progress, elapsed);
  }

  /** Marks the unfinished run as stopped, since the engine cannot report an interrupt. */
  stop(): void {
    this.running = false;
    if (this.showing) this.draw({ ...this.showing, finished: true }, performance.now() - this.startedAt);
  }

  private draw(progress: Progress, elapsed: number): void {
    const fraction = progress.total > 0 ? Math.min(1, progress.done / progress.total) : 1;
    const filled = Math.round(fraction * WIDTH);
    const text = caption(progress, elapsed, this.noun) + (progress.note ? ` (${progress.note})` : '');
    const data = {
      'text/plain': `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${text}`,
      'text/html': `<progress value="${fraction.toFixed(3)}" max="1" style="width: 16em"></progress> ${text}`,
    };
    const type = this.displayId ? 'update_display_data' : 'display_data';
    this.displayId ??= crypto.randomUUID();
    this.showing = progress.finished ? undefined : { ...progress };
    this.frontend.publish(type, { data, metadata: {}, transient: { display_id: this.displayId } });
  }
}
