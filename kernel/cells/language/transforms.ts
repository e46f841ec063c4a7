import type TS from '@tslab/typescript-for-tslab';
import { RUNTIME, globalName } from '../../names.js';
import { factory, isVariableName, ts } from './compiler.js';

/** A transformation of the JavaScript that TypeScript has produced. */
export type Transformer = TS.TransformerFactory<TS.SourceFile>;

/** `object.name`, for a variable's name. */
export const member = (object: string, name: string): TS.Expression =>
  factory.createPropertyAccessExpression(factory.createIdentifier(object), name);

/** `object.name(...args)`. */
export const call = (object: string, name: string, args: readonly TS.Expression[]): TS.Expression =>
  factory.createCallExpression(member(object, name), undefined, args);

/** Gives a new node the position, in the source map, of the node that it replaces. */
export const atPositionOf = <T extends TS.Node>(node: T, original: TS.Node): T => ts.setTextRange(node, original);

/** Makes a transformer that rewrites each node after its children. */
const bottomUp =
  (rewrite: (node: TS.Node) => TS.Node): Transformer =>
  (context) => {
    const visit = (node: TS.Node): TS.Node => rewrite(ts.visitEachChild(node, visit, context));
    return (file) => ts.visitEachChild(file, visit, context);
  };

/** Routes every `await` through the kernel, which does not resume the code of a cell that has been stopped. */
export const guardAwaits: Transformer = bottomUp((node) => {
  if (ts.isAwaitExpression(node)) {
    const waiting = factory.updateAwaitExpression(node, call(RUNTIME, 'wait', [node.expression]));
    return atPositionOf(
      factory.createCallExpression(atPositionOf(member(RUNTIME, 'wake'), node), undefined, [waiting]),
      node,
    );
  }
  if (ts.isForOfStatement(node) && node.awaitModifier) {
    const items = call(RUNTIME, 'each', [node.expression]);
    return factory.updateForOfStatement(node, node.awaitModifier, node.initializer, items, node.statement);
  }
  return node;
});

/** A cell runs as a script, where `import()` and `import.meta` need the kernel's help. */
export const redirectImports: Transformer = bottomUp((node) => {
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
    return atPositionOf(call(RUNTIME, 'import', node.arguments), node);
  }
  const isMeta = ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword;
  return isMeta ? atPositionOf(member(RUNTIME, 'meta'), node) : node;
});

/** Renames every variable of the given names, inner ones too, so that no scope needs to be worked out. */
export const renameVariables =
  (renamed: ReadonlySet<string>): Transformer =>
  (context) => {
    const isRenamed = (node: TS.Node): node is TS.Identifier => ts.isIdentifier(node) && renamed.has(node.text);
    const rename = (node: TS.Identifier): TS.Identifier =>
      atPositionOf(factory.createIdentifier(globalName(node.text)), node);

    function visit(node: TS.Node, parent: TS.Node): TS.Node {
      if (isRenamed(node)) return isVariableName(node, parent) ? rename(node) : node;
      const inside = (child: TS.Node): TS.Node => visit(child, node);
      if (ts.isShorthandPropertyAssignment(node) && isRenamed(node.name)) {
        const { name, objectAssignmentInitializer: fallback } = node;
        const value = fallback
          ? factory.createAssignment(rename(name), inside(fallback) as TS.Expression)
          : rename(name);
        return atPositionOf(factory.createPropertyAssignment(name.text, value), node);
      }
      if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent) && isRenamed(node.name)) {
        if (!node.propertyName && !node.dotDotDotToken) {
          const fallback = node.initializer && (inside(node.initializer) as TS.Expression);
          return atPositionOf(
            factory.createBindingElement(undefined, node.name.text, rename(node.name), fallback),
            node,
          );
        }
      }
      return ts.visitEachChild(node, inside, context);
    }
    return (file) => (renamed.size ? ts.visitEachChild(file, (node) => visit(node, file), context) : file);
  };
