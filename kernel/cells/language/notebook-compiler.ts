import type TS from '@tslab/typescript-for-tslab';
import { globalName, notebookName } from '../../names.js';
import type { Compiled, Refused } from '../compiled.js';
import { parse, syntaxErrors, ts } from './compiler.js';
import { type Declaration, Declarations, declaration, importDeclaration, splitDeclarations } from './declarations.js';
import { emitCell } from './emit.js';
import { asObjectIfMeant, declaredNames, hoistedNames, importBindings, withoutExports } from './outline.js';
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
  /** The names that a cell has taken over from Node or from us. */
  private readonly shadowed = new Set<string>();
  private pending: { declarations: Declaration[]; values: string[] } = { declarations: [], values: [] };
  /** The names of the modules that `nameable` has made, by their text. */
  private readonly keptCells = new Map<string, string>();

  /** Checks a cell and turns it into JavaScript. `reserved` are the globals that it must not overwrite. */
  compile(typed: string, reserved: string[]): Compiled | Refused {
    const source = asObjectIfMeant(typed);
    let cell = parse(source);
    const code = withoutExports(cell);
    if (code !== source) cell = parse(code);
    // One slip of syntax brings a train of errors that only mislead.
    const [slip] = syntaxErrors(cell);
    if (slip) return { refused: 'syntax', problems: [toProblem(slip, source)] };

    const names = [...new Set(cell.statements.flatMap(declaredNames))];
    // A `var` in a block or a loop gets no declaration unless it is repeated at the top level.
    const nested = new Set(cell.statements.filter((node) => !ts.isVariableStatement(node)).flatMap(hoistedNames));
    const exporting = `${code}\n;${[...nested].map((name) => `var ${name};`).join('')} export { ${names.join()} };`;
    let problems!: Refused['problems'];
    let usage!: Usage;
    let imports!: Compiled['imports'];
    const declared = convert(this.declarations.reachedBy(code), exporting, (loaded) => {
      problems = findProblems(loaded, source);
      if (problems.length) return false;
      usage = findUsage(loaded);
      imports = findImports(loaded);
      return true;
    });
    if (!declared) return { refused: 'types', problems };

    for (const name of usage.captured) this.captured.add(name);
    const bindings = imports.flatMap((entry) => entry.bindings);
    const taken = new Set([...this.shadowed, ...this.valueNames(cell, bindings).filter((n) => reserved.includes(n))]);
    const inCode = (name: string): string => (taken.has(name) ? globalName(name) : name);
    for (const binding of bindings) binding.local = inCode(binding.local);
    const looped = new Map(
      [...usage.looped].map(([end, used]) => [end, used.filter((name) => !this.captured.has(name)).map(inCode)]),
    );
    const emitted = emitCell(code, { taken, looped });

    const own = this.nameable(splitDeclarations(declared.text), declared.unnameable, cell, exporting);
    this.pending = {
      declarations: [...importDeclarations(cell), ...own],
      values: [...emitted.variables, ...bindings.map(({ local }) => local)],
    };
    return { ...emitted, imports };
  }

  /** Takes in the declarations of the cell last compiled: its types, and those of its values that it reached. */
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
  private nameable(all: Declaration[], faults: number[], cell: TS.SourceFile, exporting: string): Declaration[] {
    if (!faults.length) return all;
    const text = `${this.declarations.reachedBy(cell.text, cell.statements.flatMap(declaredNames))}\n${exporting}`;
    const kept = this.keptCells.get(text) ?? `__cell${this.keptCells.size}`;
    if (!this.keptCells.has(text)) addModule(kept, text);
    this.keptCells.set(text, kept);
    const faulty = cell.statements.filter(({ pos, end }) => faults.some((at) => pos <= at && at < end));
    const names = faulty.flatMap(declaredNames);
    const replacements = [...new Set(names)].map((name) =>
      all.some((entry) => entry.name === name && /^\s*declare (let|var) /m.test(entry.text))
        ? declaration(`declare let ${name}: typeof import('./${kept}').${name};`)
        : importDeclaration(`./${kept}`, name, name),
    );
    return [...all.filter(({ name }) => !names.includes(name)), ...replacements];
  }
}
