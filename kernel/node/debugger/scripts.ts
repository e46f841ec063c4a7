import type { Debugger } from 'node:inspector';
import { SourceMap, type SourceMapping } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BEFORE_CELL_SCRIPT } from '../../names.js';
import { DIST_URL } from '../package.js';
import { readSource } from '../read-source.js';
import { CELL_PATHS, cellPath } from './cell-path.js';
import type { Inspector } from './inspector.js';

/** A cell that has run, or a file of the user's that has been imported. */
export interface Script {
  id: string;
  /** Such as `In[3]` or `routing.ts`. */
  name: string;
  path: string;
  text: string;
  map?: SourceMap;
}

/** A place in what the user wrote, counted from 1. */
export interface Place {
  script: Script;
  line: number;
  column: number;
}

const ACTIVITY = 'engine/run/activity.js';
const INLINE_MAP = /^data:application\/json.*?;base64,/;

const escaped = (text: string): string => text.replace(/[^\w/]/g, '\\$&');

/** The scripts that V8 steps through without pausing. One of ours is left out, to see where a silent replay ends. */
export const SKIPPED = [
  '^node:',
  `^${escaped(DIST_URL)}(?!${escaped(ACTIVITY)})`,
  `^(?!${escaped(DIST_URL)}).*/node_modules/`,
];

/** The user's scripts, and the way from their running code back to their text. */
export class Scripts {
  private readonly byId = new Map<string, Script>();
  private readonly unread: Debugger.ScriptParsedEventDataType[] = [];
  private beforeCell?: string;
  private activity?: string;

  /** `onNew` is called when there is something for `update` to read. */
  constructor(
    private readonly inspector: Inspector,
    onNew: () => void,
  ) {
    inspector.on<Debugger.ScriptParsedEventDataType>('Debugger.scriptParsed', (parsed) => {
      const { url, scriptId } = parsed;
      const isFile = url.startsWith('file:') && !url.startsWith(DIST_URL) && !url.includes('/node_modules/');
      if (url === BEFORE_CELL_SCRIPT) this.beforeCell = scriptId;
      else if (url === DIST_URL + ACTIVITY) this.activity = scriptId;
      else if ((isFile || url.startsWith('In[')) && this.unread.push(parsed) === 1) onNew();
    });
  }

  /** Reads the scripts that have been loaded since the last call, and gives them. */
  async update(): Promise<Script[]> {
    const read = await Promise.all(this.unread.splice(0).map((parsed) => this.read(parsed).catch(() => undefined)));
    const scripts = read.filter((script) => script !== undefined);
    for (const script of scripts) this.byId.set(script.id, script);
    return scripts;
  }

  /** The scripts of a path, oldest first: a cell has one for each time that it ran. */
  at(path: string): Script[] {
    return [...this.byId.values()].filter((script) => script.path === path);
  }

  /** The imported files, which JupyterLab lists as Kernel Sources. */
  files(): { id: string; name: string; path: string }[] {
    const files = [...this.byId.values()].filter(({ path }) => !path.startsWith(CELL_PATHS.tmpFilePrefix));
    return [...new Map(files.map(({ name, path }) => [path, { id: path, name, path }])).values()];
  }

  isBeforeCell({ location }: Debugger.CallFrame): boolean {
    return location.scriptId === this.beforeCell;
  }

  isActivity({ location }: Debugger.CallFrame): boolean {
    return location.scriptId === this.activity;
  }

  /** The index of the frame under which the engine is replaying steps, or -1. */
  replayFrame(frames: Debugger.CallFrame[]): number {
    const isRunningSteps = (i: number): boolean => i > 0 && !this.isActivity(frames[i - 1]);
    return frames.findLastIndex(
      (frame, i) => this.isActivity(frame) && frame.functionName === 'silently' && isRunningSteps(i),
    );
  }

  isUserCode({ location }: Debugger.CallFrame): boolean {
    return this.byId.has(location.scriptId);
  }

  /** Whether a frame is a cell's top level, whose function opens on the line before the cell's first. */
  isCell(frame: Debugger.CallFrame): boolean {
    return this.isUserCode(frame) && (frame.functionLocation?.lineNumber ?? 0) < 0;
  }

  /** Where the user wrote the code at a location. Undefined in our code, and in the lines that the emitter adds. */
  placeOf({ scriptId, lineNumber, columnNumber = 0 }: Debugger.Location): Place | undefined {
    const script = this.byId.get(scriptId);
    if (!script?.map) return script && { script, line: lineNumber + 1, column: columnNumber + 1 };
    const entry = script.map.findEntry(lineNumber, columnNumber) as Partial<SourceMapping>;
    if (entry.generatedLine !== lineNumber) return undefined;
    return { script, line: entry.originalLine! + 1, column: entry.originalColumn! + 1 };
  }

  private async read({ scriptId: id, url, sourceMapURL = '' }: Debugger.ScriptParsedEventDataType): Promise<Script> {
    if (url.startsWith('file:')) {
      const path = fileURLToPath(url);
      const json = INLINE_MAP.test(sourceMapURL) && Buffer.from(sourceMapURL.replace(INLINE_MAP, ''), 'base64');
      const map = json && /\.m?ts$/.test(path) ? new SourceMap(JSON.parse(json.toString())) : undefined;
      return { id, name: basename(path), path, text: readSource(path), map };
    }
    const { code, map } = await this.inspector.callReader<{ code: string; map: string }>(
      `cell(${JSON.stringify(url)})`,
    );
    return { id, name: url, path: cellPath(code), text: code, map: new SourceMap(JSON.parse(map)) };
  }
}
