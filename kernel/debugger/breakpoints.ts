import type { Debugger } from 'node:inspector';
import type { Inspector } from './inspector.js';
import type { Script, Scripts } from './scripts.js';

type Location = Debugger.Location;

/** V8 lists no more locations than this at a time. */
const MOST_LOCATIONS = 1000;

/** A location as a key. */
export const keyOf = ({ scriptId, lineNumber, columnNumber }: Location): string =>
  `${scriptId}:${lineNumber}:${columnNumber}`;

/** The gutter's breakpoints, each of which stands for several of V8's. */
export class Breakpoints {
  /** The lines that are marked, by path. */
  readonly lines = new Map<string, number[]>();
  /** V8's breakpoints. An `inner` one is in a function that is written on the marked line. */
  private readonly placed = new Map<string, { path: string; inner: boolean }>();

  constructor(
    private readonly inspector: Inspector,
    private readonly scripts: Scripts,
  ) {}

  /** Replaces the breakpoints of a path. */
  async set(path: string, lines: number[]): Promise<void> {
    await this.update();
    if (String(lines) === String(this.lines.get(path) ?? [])) return;
    if (lines.length) this.lines.set(path, lines);
    else this.lines.delete(path);
    for (const [id, placed] of this.placed) if (placed.path === path) await this.remove(id);
    for (const script of this.scripts.at(path)) await this.place(script);
  }

  /** Gives the scripts that have just been loaded their breakpoints. */
  async update(): Promise<void> {
    for (const script of await this.scripts.update()) await this.place(script);
  }

  /** Whether a hit counts. One in a callback that its own line calls, as in `units.map((u) => u.id)`, is dropped. */
  async confirm(id: string, frames: Debugger.CallFrame[]): Promise<boolean> {
    if (!this.placed.get(id)?.inner) return this.placed.has(id);
    const [here, caller] = frames.flatMap(({ location }) => this.scripts.placeOf(location) ?? []);
    if (here.script !== caller?.script || here.line !== caller.line) return true;
    await this.remove(id);
    return false;
  }

  private async remove(breakpointId: string): Promise<void> {
    this.placed.delete(breakpointId);
    await this.inspector.post('Debugger.removeBreakpoint', { breakpointId });
  }

  private async place(script: Script): Promise<void> {
    const marked = this.lines.get(script.path);
    if (!marked) return;
    const byLine = new Map<number, Location[]>();
    for (const location of await this.locations({ scriptId: script.id, lineNumber: 0, columnNumber: 0 })) {
      const line = this.scripts.placeOf(location)?.line;
      if (line) byLine.set(line, [...(byLine.get(line) ?? []), location]);
    }
    // A mark on a comment or a type acts on the next line that runs.
    const running = [...byLine.keys()].sort((a, b) => a - b);
    for (const line of new Set(marked.map((mark) => running.find((each) => each >= mark) ?? 0))) {
      let left = byLine.get(line) ?? [];
      for (let inner = false; left.length; inner = true) {
        const [location, ...rest] = left;
        const { breakpointId } = await this.inspector.post<{ breakpointId: string }>('Debugger.setBreakpoint', {
          location,
        });
        this.placed.set(breakpointId, { path: script.path, inner });
        const sameFunction = new Set((await this.locations(location, true)).map(keyOf));
        left = rest.filter((other) => !sameFunction.has(keyOf(other)));
      }
    }
  }

  private async locations(start: Location, restrictToFunction = false): Promise<Location[]> {
    const { locations } = await this.inspector
      .post<{ locations: Location[] }>('Debugger.getPossibleBreakpoints', { start, restrictToFunction })
      // V8 forgets a cell of which nothing can run again.
      .catch(() => ({ locations: [] }));
    if (restrictToFunction || locations.length < MOST_LOCATIONS) return locations;
    const last = locations.pop()!;
    return [...locations, ...(await this.locations(last))];
  }
}
