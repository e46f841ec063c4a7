import type TS from '@tslab/typescript-for-tslab';

/** tslab's build of TypeScript. The host loads it, so no module may use it while it is itself being loaded. */
export let ts: typeof TS;
export let factory: TS.NodeFactory;

export function setCompiler(compiler: typeof TS): void {
  ts = compiler;
  factory = compiler.factory;
}

/** Parses a text on its own, with parent links. */
export const parse = (text: string, name = 'cell.ts'): TS.SourceFile =>
  ts.createSourceFile(name, text, ts.ScriptTarget.ES2022, true);

/** What the parser found wrong in a file. */
export const syntaxErrors = (file: TS.SourceFile): TS.DiagnosticWithLocation[] =>
  (file as TS.SourceFile & { parseDiagnostics: TS.DiagnosticWithLocation[] }).parseDiagnostics;

/** Visits a node and everything under it. */
export function walk(node: TS.Node, visit: (node: TS.Node) => void): void {
  visit(node);
  ts.forEachChild(node, (child) => walk(child, visit));
}

/** The names that a declaration's name or pattern binds. */
export function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

/** Whether a node's code runs when called, and not where it is written. */
export const isFunctionOrClass = (node: TS.Node): boolean => ts.isFunctionLike(node) || ts.isClassLike(node);

/** Whether an identifier stands for a variable, and not for a property or a label. */
export function isVariableName(node: TS.Identifier, parent: TS.Node): boolean {
  const fields = parent as { name?: TS.Node; propertyName?: TS.Node; label?: TS.Node };
  if (fields.propertyName === node || fields.label === node) return false;
  if (fields.name !== node) return true;
  return !(
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isClassElement(parent) ||
    ts.isMetaProperty(parent)
  );
}
