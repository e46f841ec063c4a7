import type TS from '@tslab/typescript-for-tslab';
import { boundNames, isFunctionOrClass, parse, syntaxErrors, ts } from './compiler.js';

/** One name that a cell imports. `imported` is `*` for the whole module. */
export interface Binding {
  imported: string;
  local: TS.Identifier;
  typeOnly: boolean;
}

/** The names that an import statement binds. */
export function importBindings({ importClause: clause }: TS.ImportDeclaration): Binding[] {
  if (!clause) return [];
  const { name, namedBindings, isTypeOnly: typeOnly } = clause;
  const bindings: Binding[] = name ? [{ imported: 'default', local: name, typeOnly }] : [];
  if (!namedBindings) return bindings;
  if (ts.isNamespaceImport(namedBindings)) return [...bindings, { imported: '*', local: namedBindings.name, typeOnly }];
  for (const { propertyName, name: local, isTypeOnly } of namedBindings.elements) {
    bindings.push({ imported: (propertyName ?? local).text, local, typeOnly: typeOnly || isTypeOnly });
  }
  return bindings;
}

/** Whether a list of variables is declared with `var`. */
export const isVar = (node: TS.Node): node is TS.VariableDeclarationList =>
  ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);

/** The names that a node declares with `var`, outside any function. */
export function hoistedNames(node: TS.Node): string[] {
  const names = isVar(node) ? node.declarations.flatMap(({ name }) => boundNames(name)) : [];
  if (!isFunctionOrClass(node) && !ts.isModuleDeclaration(node))
    ts.forEachChild(node, (child) => void names.push(...hoistedNames(child)));
  return names;
}

/** The values and types that a top-level statement declares. */
export function declaredNames(statement: TS.Statement): string[] {
  if (ts.isImportDeclaration(statement)) return importBindings(statement).map(({ local }) => local.text);
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name));
  }
  const { name } = statement as TS.DeclarationStatement;
  if (!name) return hoistedNames(statement);
  return ts.isIdentifier(name) && !(statement.flags & ts.NodeFlags.GlobalAugmentation) ? [name.text] : [];
}

/** Puts a cell such as `{ area, q }` in brackets: it is meant as an object, and would be read as a block. */
export function wrapObjectLiteral(code: string): string {
  if (!/^\s*\{[^]*\}\s*$/.test(code)) return code;
  const file = parse(`(${code})`);
  const value = ((file.statements[0] as TS.ExpressionStatement).expression as TS.ParenthesizedExpression).expression;
  if (syntaxErrors(file).length || !value || !ts.isObjectLiteralExpression(value)) return code;
  const assigns = value.properties.some((p) => ts.isShorthandPropertyAssignment(p) && p.objectAssignmentInitializer);
  return assigns ? code : file.text;
}

/** A cell's text with spaces for its `export`s. Users paste code from modules, and all names are shared anyway. */
export function withoutExports(file: TS.SourceFile): string {
  let { text } = file;
  const blank = (start: number, end: number): void => {
    text = text.slice(0, start) + text.slice(start, end).replace(/./g, ' ') + text.slice(end);
  };
  for (const statement of file.statements) {
    if (ts.isExportDeclaration(statement)) blank(statement.getStart(), statement.end);
    if (ts.isExportAssignment(statement)) blank(statement.getStart(), statement.expression.pos);
    for (const modifier of (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || []) {
      if (/^(export|default)$/.test(modifier.getText())) blank(modifier.getStart(), modifier.end);
    }
  }
  return text;
}
