import type TS from '@tslab/typescript-for-tslab';
import { globalName, notebookName } from '../../names.js';
import type { Compiled, CompileFailure } from '../compiled.js';
import { parse, syntaxErrors, ts } from './compiler.js';
import { type Declaration, Declarations, declaration, importDeclaration, splitDeclarations } from './declarations.js';
import { emitCell } from './emit.js';
import { wrapObjectLiteral, declaredNames, hoistedNames, importBindings, withoutExports } from './outline.js';
import { findProblems, toProblem } from './problems.js';
import { globalModules } from './project.js';
import { addModule, convert } from './tslab.js';
import { type Usage, findImports, findUsage } from './usage.js';

/** An import for each value and type that is a global in cells. */
function builtInDeclarations(): Declaration[] {
  const found: Declaration[] = [];
  convert([...globalModules().keys()].map((name) => `import '${name}';`).join(''), '', ({ program }) => {
    const checker = program.getTypeChecker();
    for (const [specifier, path] of globalModules()) {
      const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!);
      found.push(...exported.map(({ name }) => importDeclaration(specifier, name, name)));
    }
    return false;
  });
  return found;
}

function importDeclarations(cell: TS.SourceFile): Declaration[] {
  return cell.statements.filter(ts.isImportDeclaration).flatMap((statement) => {
    const { text: specifier } = statement.moduleSpecifier as TS.StringLiteral;
    if (!statement.importClause) return declaration(statement.getText());
    return importBindings(statement).map(({ imported, local, typeOnly }) =>
      importDeclaration(specifier, imported, local.text, typeOnly),
    );
  });
}

/** What the compiler knows of the cells that have run. */
export class NotebookCompiler {
  readonly declarations = new Declarations(builtInDeclarations());
  /** The variables that some function uses. */
  private readonly captured = new Set<string>();
  /** The globals of the platform or of Thalweg that a cell has declared again. */
  private readonly shadowed = new Set<string>();
  private pending: { declarations: Declaration[]; values: string[] } = { declarations: [], values: [] };
  /** The names of the modules that `withUsableTypes` has made, by their text. */
  private readonly cellModules = new Map<string, string>();

  /** Checks a cell and turns it into JavaScript. `reserved` are the globals that it must not overwrite. */
  compile(input: string, reserved: string[]): Compiled | CompileFailure {
    const source = wrapObjectLiteral(input);
    let cell = parse(source);
    const code = withoutExports(cell);
    if (code !== source) cell = parse(code);
    // One syntax error causes many others, which would only mislead.
    const [syntaxError] = syntaxErrors(cell);
    if (syntaxError) return { stage: 'syntax', problems: [toProblem(syntaxError, source)] };

    const names = [...new Set(cell.statements.flatMap(declaredNames))];
    // A `var` in a block or a loop gets no declaration unless it is repeated at the top level.
    const nested = new Set(cell.statements.filter((node) => !ts.isVariableStatement(node)).flatMap(hoistedNames));
    const withExports = `${code}\n;${[...nested].map((name) => `var ${name};`).join('')} export { ${names.join()} };`;
    let problems!: CompileFailure['problems'];
    let usage!: Usage;
    let imports!: Compiled['imports'];
    const declared = convert(this.declarations.neededBy(code), withExports, (loaded) => {
      problems = findProblems(loaded, source);
      if (problems.length) return false;
      usage = findUsage(loaded);
      imports = findImports(loaded);
      return true;
    });
    if (!declared) return { stage: 'types', problems };

    for (const name of usage.captured) this.captured.add(name);
    const bindings = imports.flatMap((entry) => entry.bindings);
    const renamed = new Set([...this.shadowed, ...this.valueNames(cell, bindings).filter((n) => reserved.includes(n))]);
    const emittedName = (name: string): string => (renamed.has(name) ? globalName(name) : name);
    for (const binding of bindings) binding.local = emittedName(binding.local);
    const loopVariables = new Map(
      [...usage.loopVariables].map(([end, used]) => [
        end,
        used.filter((name) => !this.captured.has(name)).map(emittedName),
      ]),
    );
    const emitted = emitCell(code, { renamed, loopVariables });

    const own = this.withUsableTypes(splitDeclarations(declared.text), declared.errorPositions, cell, withExports);
    this.pending = {
      declarations: [...importDeclarations(cell), ...own],
      values: [...emitted.variables, ...bindings.map(({ local }) => local)],
    };
    return { ...emitted, imports };
  }

  /** Adds the declarations of the cell last compiled: its types, and those of its values that it reached. */
  commit(reached: string[]): void {
    const missed = this.pending.values.filter((name) => !reached.includes(name)).map(notebookName);
    this.declarations.add(this.pending.declarations.filter(({ name }) => !missed.includes(name)));
    for (const name of reached) if (name !== notebookName(name)) this.shadowed.add(notebookName(name));
    this.pending = { declarations: [], values: [] };
  }

  /** The names that a cell gives a value at run time. */
  private valueNames(cell: TS.SourceFile, imported: { local: string }[]): string[] {
    const isErased = (statement: TS.Statement): boolean =>
      ts.isImportDeclaration(statement) ||
      ts.isInterfaceDeclaration(statement) ||
      ts.isTypeAliasDeclaration(statement) ||
      (ts.canHaveModifiers(statement) &&
        (ts.getModifiers(statement) ?? []).some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword));
    const own = cell.statements.filter((statement) => !isErased(statement)).flatMap(declaredNames);
    return [...own, ...imported.map(({ local }) => local)];
  }

  /**
   * Some types cannot be written down, such as an interface that a file does not export. The checker then keeps the
   * cell itself, and the names concerned take their types from it.
   */
  private withUsableTypes(
    all: Declaration[],
    errorPositions: number[],
    cell: TS.SourceFile,
    withExports: string,
  ): Declaration[] {
    if (!errorPositions.length) return all;
    const text = `${this.declarations.neededBy(cell.text, cell.statements.flatMap(declaredNames))}\n${withExports}`;
    const moduleName = this.cellModules.get(text) ?? `__cell${this.cellModules.size}`;
    if (!this.cellModules.has(text)) addModule(moduleName, text);
    this.cellModules.set(text, moduleName);
    const failing = cell.statements.filter(({ pos, end }) => errorPositions.some((at) => pos <= at && at < end));
    const names = failing.flatMap(declaredNames);
    const replacements = [...new Set(names)].map((name) =>
      all.some((entry) => entry.name === name && /^\s*declare (let|var) /m.test(entry.text))
        ? declaration(`declare let ${name}: typeof import('./${moduleName}').${name};`)
        : importDeclaration(`./${moduleName}`, name, name),
    );
    return [...all.filter(({ name }) => !names.includes(name)), ...replacements];
  }
}
