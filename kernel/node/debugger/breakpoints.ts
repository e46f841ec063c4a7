import type { Debugger } from 'node:inspector';
import type { Inspector } from './inspector.js';
import type { Script, Scripts } from './scripts.js';

type Location = Debugger.Location;

/** V8 lists no more locations than this at a time. */
const MAX_LOCATIONS = 1000;

const topOf = (scriptId: string): Location => ({ scriptId, lineNumber: 0, columnNumber: 0 });

/** A location as a key. */
export const keyOf = ({ scriptId, lineNumber, columnNumber }: Location): string =>
  `${scriptId}:${lineNumber}:${columnNumber}`;

/** The gutter's breakpoints, each of which stands for several of V8's. */
export class Breakpoints {
  /** The lines that are marked, by path. */
  readonly lines = new Map<string, number[]>();
  /** V8's breakpoints. An `inner` one is in a function that is written on the marked line. */
  private readonly placed = new Map<string, { path: string; inner: boolean }>();
  /** The breakpoints that wait for a call to return, by location. */
  private readonly returnBreakpoints = new Map<string, string>();
  private muted = false;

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

  /** Takes the gutter's breakpoints out of the code, or puts them back. Returns whether that is a change. */
  async mute(muted: boolean): Promise<boolean> {
    if (muted === this.muted) return false;
    this.muted = muted;
    for (const id of this.placed.keys()) await this.remove(id);
    for (const path of this.lines.keys()) for (const script of this.scripts.at(path)) await this.place(script);
    return true;
  }

  /** Makes V8 pause as soon as a frame's function runs again. This replaces any earlier such request. */
  async breakOnReturn(frame?: Debugger.CallFrame): Promise<void> {
    await Promise.all([...this.returnBreakpoints.values()].map((id) => this.remove(id)));
    this.returnBreakpoints.clear();
    if (!frame) return;
    const start = frame.functionLocation ?? frame.location;
    const locations = await this.locations(start.lineNumber < 0 ? topOf(start.scriptId) : start, true);
    // V8 refuses a second breakpoint at a location, where the first will do.
    await Promise.allSettled(locations.map(async (at) => this.returnBreakpoints.set(keyOf(at), await this.add(at))));
  }

  private async add(location: Location): Promise<string> {
    return (await this.inspector.post<{ breakpointId: string }>('Debugger.setBreakpoint', { location })).breakpointId;
  }

  private async remove(breakpointId: string): Promise<void> {
    this.placed.delete(breakpointId);
    await this.inspector.post('Debugger.removeBreakpoint', { breakpointId });
  }

  private async place(script: Script): Promise<void> {
    const marked = this.lines.get(script.path);
    if (!marked || this.muted) return;
    const byLine = new Map<number, Location[]>();
    for (const location of await this.locations(topOf(script.id))) {
      const line = this.scripts.placeOf(location)?.line;
      if (line) byLine.set(line, [...(byLine.get(line) ?? []), location]);
    }
    // A mark on a comment or a type acts on the next line that runs.
    const running = [...byLine.keys()].sort((a, b) => a - b);
    for (const line of new Set(marked.map((mark) => running.find((each) => each >= mark) ?? 0))) {
      let left = byLine.get(line) ?? [];
      for (let inner = false; left.length; inner = true) {
        const [location, ...rest] = left;
        const id = this.returnBreakpoints.get(keyOf(location)) ?? (await this.add(location));
        this.returnBreakpoints.delete(keyOf(location));
        this.placed.set(id, { path: script.path, inner });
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
    if (locations.length < MAX_LOCATIONS) return locations;
    const last = locations.pop()!;
    return [...locations, ...(await this.locations(last, restrictToFunction))];
  }
}
