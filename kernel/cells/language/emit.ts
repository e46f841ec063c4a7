import type TS from '@tslab/typescript-for-tslab';
import { CELL } from '../../names.js';
import type { Compiled } from '../compiled.js';
import { ts } from './compiler.js';
import { guardAwaits, redirectImports, renameVariables } from './transforms.js';
import { toGlobals } from './top-level.js';

const emitOptions = (): TS.CompilerOptions => ({ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext });

/** What the emitter must know beyond a cell's text. */
export interface EmitPlan {
  /** The names to change, since Node or we have a global of that name. */
  renamed: ReadonlySet<string>;
  /** For each statement with a loop, by where it ends: the variables that only top-level code uses. */
  loopVariables: ReadonlyMap<number, string[]>;
}

/** Turns a cell into the text of an async function, whose first line comes before those of the source map. */
export function emitCell(code: string, { renamed, loopVariables }: EmitPlan): Omit<Compiled, 'imports'> {
  const variables = new Set<string>();
  const { outputText, sourceMapText } = ts.transpileModule(code, {
    fileName: 'cell.ts',
    compilerOptions: { ...emitOptions(), sourceMap: true, moduleDetection: ts.ModuleDetectionKind.Force },
    transformers: {
      after: [renameVariables(renamed), redirectImports, guardAwaits, toGlobals(variables, loopVariables)],
    },
  });
  const body = outputText.slice(0, outputText.lastIndexOf('//# sourceMappingURL=')).replace(/^#!/, '//');
  return {
    script: `(async function (${CELL}) { 'use strict';\n${body}})`,
    map: sourceMapText!,
    variables: [...variables],
  };
}

/** Turns what is typed in the debugger's console into JavaScript, with no check of types. */
export function emitExpression(input: string, renamed: ReadonlySet<string>): { code: string } | { problem: string } {
  const { outputText, diagnostics = [] } = ts.transpileModule(/^\s*\{[^;]*\}\s*$/.test(input) ? `(${input})` : input, {
    compilerOptions: emitOptions(),
    reportDiagnostics: true,
    transformers: { after: [renameVariables(renamed)] },
  });
  if (diagnostics.length) return { problem: ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n') };
  return { code: outputText };
}

/** Turns a TypeScript file into an ES module, with its source map inside. */
export function emitFile(fileName: string, code: string): string {
  return ts.transpileModule(code, {
    fileName,
    compilerOptions: { ...emitOptions(), inlineSourceMap: true },
    transformers: { after: [guardAwaits] },
  }).outputText;
}

/** As `emitFile`, for a file that no checker has seen. The compiler would make what it can of a broken one. */
export function emitUncheckedFile(path: string, code: string): string {
  const [problem] = ts.transpileModule(code, { fileName: path, reportDiagnostics: true }).diagnostics ?? [];
  if (!problem) return emitFile(path, code);
  const line = code.slice(0, problem.start).split('\n').length;
  throw new SyntaxError(`${path}, line ${line}: ${ts.flattenDiagnosticMessageText(problem.messageText, ' ')}`);
}
