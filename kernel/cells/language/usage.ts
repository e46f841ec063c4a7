import type TS from '@tslab/typescript-for-tslab';
import type { Import } from '../compiled.js';
import { isFunctionOrClass, isVariableName, ts, walk } from './compiler.js';
import { importBindings } from './outline.js';
import { isLocal } from './project.js';
import type { LoadedCell } from './tslab.js';

/** How a cell uses the notebook's top-level variables. */
export interface Usage {
  /** The names that its functions and classes use, whenever they may be called. */
  captured: Set<string>;
  /** For each top-level statement that holds a loop, by where it ends: the `let` and `var` variables that it uses. */
  loopVariables: Map<number, string[]>;
}

/** The declaration of the variable that an identifier stands for. */
function variableAt(node: TS.Identifier, checker: TS.TypeChecker): TS.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  return symbol?.valueDeclaration;
}

function isTopLevel(declaration: TS.Declaration, cell: TS.SourceFile): boolean {
  const file = declaration.getSourceFile();
  // The converter makes the earlier cells' declarations the parent of the cell.
  if (file !== cell && file !== cell.parent) return false;
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  if (!ts.isVariableDeclaration(root) || !ts.isVariableDeclarationList(root.parent)) return false;
  if (!(root.parent.flags & ts.NodeFlags.BlockScoped)) return !ts.findAncestor(root, isFunctionOrClass);
  return ts.isVariableStatement(root.parent.parent) && root.parent.parent.parent === file;
}

/** Finds how a checked cell uses the notebook's variables. */
export function findUsage({ program, file, offset }: LoadedCell): Usage {
  const checker = program.getTypeChecker();
  const usage: Usage = { captured: new Set(), loopVariables: new Map() };
  for (const statement of file.statements) {
    if (ts.isExportDeclaration(statement) || ts.isImportDeclaration(statement)) continue;
    const mutable = new Set<string>();
    const otherNames = new Set<string>();
    let loops = false;
    walk(statement, (node) => {
      if (ts.isIterationStatement(node, false)) loops ||= !ts.findAncestor(node, isFunctionOrClass);
      if (!ts.isIdentifier(node) || !isVariableName(node, node.parent)) return;
      const variable = variableAt(node, checker);
      const topLevel = variable && isTopLevel(variable, file);
      if (topLevel && ts.findAncestor(node, isFunctionOrClass)) usage.captured.add(node.text);
      else if (topLevel && !(ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const)) mutable.add(node.text);
      else if (!ts.findAncestor(node, isFunctionOrClass)) otherNames.add(node.text);
    });
    const names = [...mutable].filter((name) => !otherNames.has(name));
    if (loops) usage.loopVariables.set(statement.end - offset, names);
  }
  return usage;
}

/** The modules that a checked cell must load before it runs. What it imports only as a type is left out. */
export function findImports({ program, file }: LoadedCell): Import[] {
  const checker = program.getTypeChecker();
  return file.statements.filter(ts.isImportDeclaration).flatMap((statement) => {
    const all = importBindings(statement);
    const bindings = all.flatMap(({ imported, local, typeOnly }) => {
      const target = checker.getAliasedSymbol(checker.getSymbolAtLocation(local)!);
      if (typeOnly || !(target.flags & ts.SymbolFlags.Value)) return [];
      const source = target.valueDeclaration;
      const live =
        source !== undefined &&
        ts.isVariableDeclaration(source) &&
        !(ts.getCombinedNodeFlags(source) & ts.NodeFlags.Const) &&
        isLocal(source.getSourceFile().fileName);
      return { imported, local: local.text, live };
    });
    const specifier = (statement.moduleSpecifier as TS.StringLiteral).text;
    return all.length && !bindings.length ? [] : { specifier, bindings };
  });
}
