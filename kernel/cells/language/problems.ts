import type TS from '@tslab/typescript-for-tslab';
import type { Problem } from '../compiled.js';
import { ts } from './compiler.js';
import { isLocal } from './project.js';
import type { LoadedCell } from './tslab.js';
import { languageHost } from './host.js';

const UNKNOWN_NAME = 2304;
const UNKNOWN_MODULE = 2307;
/** A package with no types is used unchecked, not refused. */
const UNTYPED_MODULE = 7016;

function cure({ code }: TS.Diagnostic, excerpt: string): string {
  if (code === UNKNOWN_NAME) return '\nCheck the spelling. If another cell declares it, run that cell first.';
  if (code !== UNKNOWN_MODULE) return '';
  const specifier = excerpt.slice(1, -1);
  if (/^[./]/.test(specifier)) return "\nCheck the path: in a cell, it starts from the notebook's folder.";
  if (languageHost.isBuiltin(specifier) || specifier.includes(':')) return '';
  const [name] = /^(@[^/]*\/)?[^/]*/.exec(specifier)!;
  return `\nIf it is an npm package, run "npm install ${name}" in the notebook's folder.`;
}

/** Puts a diagnostic in the user's terms. `text` is the file's own text, which begins at `offset` for the compiler. */
export function toProblem(diagnostic: TS.Diagnostic, text: string, offset = 0, file?: string): Problem {
  const start = Math.max(0, Math.min((diagnostic.start ?? 0) - offset, text.trimEnd().length));
  const length = diagnostic.length ?? 0;
  const before = text.slice(0, start).split(/\r\n?|\n/);
  const lineStart = before.at(-1)!;
  return {
    file,
    line: before.length,
    column: lineStart.length + 1,
    length,
    source: lineStart + /^.*/.exec(text.slice(start))![0],
    message:
      ts.flattenDiagnosticMessageText(diagnostic.messageText, '\n') +
      cure(diagnostic, text.slice(start, start + length)),
  };
}

/** A file, and the user's files that it imports, directly or not. */
function withLocalImports(root: TS.SourceFile, checker: TS.TypeChecker): Set<TS.SourceFile> {
  const files = new Set([root]);
  for (const file of files) {
    for (const specifier of (file as TS.SourceFile & { imports: TS.Node[] }).imports) {
      const target = checker.getSymbolAtLocation(specifier)?.valueDeclaration;
      if (target && ts.isSourceFile(target) && isLocal(target.fileName)) files.add(target);
    }
  }
  return files;
}

/** The errors in a cell, whose own text is `code`, and in the user's files that it imports. */
export function findProblems({ program, file: cell, offset }: LoadedCell, code: string): Problem[] {
  return [...withLocalImports(cell, program.getTypeChecker())].flatMap((file) => {
    const syntax = program.getSyntacticDiagnostics(file);
    const errors = (syntax.length ? syntax : program.getSemanticDiagnostics(file)).filter(
      ({ code, category }) => category === ts.DiagnosticCategory.Error && code !== UNTYPED_MODULE,
    );
    if (file !== cell)
      return errors.map((error) => toProblem(error, file.text, 0, languageHost.relativePath(file.fileName)));
    // The list of exports that we add comes after the cell's own text.
    return errors.filter(({ start = 0 }) => start <= offset + code.length).map((e) => toProblem(e, code, offset));
  });
}
