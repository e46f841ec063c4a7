// All that depends on tslab's internals is in this file, and is why package.json pins its exact version.
import type TS from '@tslab/typescript-for-tslab';
import type * as Converter from 'tslab/dist/converter.js';
import { ts } from './compiler.js';
import { checkOptions, adaptHost } from './project.js';
import { languageHost, type Tslab } from './host.js';

/** A cell as the compiler holds it. The cell's own text begins at `offset` in `file`. */
export interface LoadedCell {
  program: TS.Program;
  file: TS.SourceFile;
  offset: number;
}

/** A cell's declaration file, and where in the cell a type could not be written down. */
export interface EmittedDeclarations {
  text: string;
  errorPositions: number[];
}

/** The length of the line that the converter puts before a cell. */
const prefixLength = (): number => `export {};${ts.sys.newLine}`.length;

let program: TS.Program;
let cellPath: string;
let checkForEdits: () => void;
let emitted: EmittedDeclarations | undefined;
/** Present during a conversion. */
let accept: ((loaded: LoadedCell) => boolean) | undefined;
let requests = 0;

const loaded = (): LoadedCell => ({ program, file: program.getSourceFile(cellPath)!, offset: prefixLength() });

// The default builder creates a checker and maps every file's references on each change, for a use that we don't have.
const createBuilder: TS.CreateProgram<TS.BuilderProgram> = (...args) => {
  const builder = ts.createAbstractBuilder(...args);
  program = builder.getProgram();
  // Completion needs the files bound, which creating the checker does. A conversion that finds the cell bound builds
  // the program a second time, to export its names, and we have exported them already.
  if (requests && !accept) program.getTypeChecker();
  builder.getAllDependencies = () => [cellPath];
  builder.emit = (file) => {
    let text = '';
    // The last argument, which is not public, asks for the declarations even if some of them are faulty.
    const emit = program.emit as (...args: unknown[]) => TS.EmitResult;
    const result = emit(file, (_: string, data: string) => (text = data), undefined, true, undefined, true);
    emitted = { text, errorPositions: result.diagnostics.map(({ start }) => (start ?? 0) - prefixLength()) };
    return result;
  };
  return builder;
};

const overrides = {
  createWatchCompilerHost(roots: string[], options: TS.CompilerOptions, system: TS.System) {
    const quiet = (): void => {};
    const host = ts.createWatchCompilerHost(
      roots,
      { ...options, ...checkOptions() },
      system,
      createBuilder,
      quiet,
      quiet,
    );
    cellPath = roots[1];
    checkForEdits = adaptHost(host, roots);
    return host;
  },
  // The converter goes on to the declarations only if this list is empty.
  getPreEmitDiagnosticsOfFiles() {
    const cell = loaded();
    return accept!(cell) ? [] : [{ file: cell.file, start: cell.offset, length: 0, messageText: '' }];
  },
  // We emit the JavaScript, and keep the earlier declarations, ourselves.
  transpileModule: () => ({ outputText: '' }),
  createPrinter: () => ({ printFile: () => '' }),
};

let instance: (Tslab & { converter: Converter.Converter }) | undefined;

/** Loads tslab at its first use. The compiler's exports are read-only, so it gets a copy with our overrides. */
function tslab(): NonNullable<typeof instance> {
  if (instance) return instance;
  const modules = languageHost.loadTslab({ ...ts, ...overrides });
  return (instance = { ...modules, converter: modules.createConverter() });
}

export const isCompleteCode: Tslab['isCompleteCode'] = (code) => tslab().isCompleteCode(code);

export const printQuickInfo: Tslab['printQuickInfo'] = (info) => tslab().printQuickInfo(info);

/** The converter, once it has been told of the files that were edited. */
function updatedConverter(): Converter.Converter {
  const { converter } = tslab();
  checkForEdits();
  return converter;
}

/**
 * Loads a cell after the earlier cells' declarations, and shows it to `examine`. If that returns true, gives the
 * declarations of what the cell exports.
 */
export function convert(
  earlier: string,
  code: string,
  examine: (cell: LoadedCell) => boolean,
): EmittedDeclarations | undefined {
  const converter = updatedConverter();
  accept = examine;
  emitted = undefined;
  // The converter edits its syntax trees in place, so a text that it has seen must not be taken for unchanged.
  try {
    converter.convert(earlier, `${code}\n// ${++requests}`);
    return emitted;
  } finally {
    accept = undefined;
  }
}

/** The completions at a position in a cell. */
export function complete(earlier: string, code: string, position: number): Converter.CompletionInfo {
  return updatedConverter().complete(earlier, code, position);
}

/** The type and documentation of what is at a position in a cell. */
export function inspect(earlier: string, code: string, position: number): TS.QuickInfo | undefined {
  return updatedConverter().inspect(earlier, code, position);
}

/** Adds a module that exists only in memory, and that declarations can import as `./name`. */
export function addModule(name: string, code: string): void {
  tslab().converter.addModule(name, code);
}
