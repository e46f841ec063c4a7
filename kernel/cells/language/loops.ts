import type TS from '@tslab/typescript-for-tslab';
import { CELL, LOOP_VALUES } from '../../names.js';
import { factory, isFunctionOrClass, ts, walk } from './compiler.js';
import { call, member } from './transforms.js';

const RESULT = '$thalwegResult';

/** What an expression assigns to, if anything. */
function targetOf(node: TS.Node): TS.Node | undefined {
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment ? node.left : undefined;
  }
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return undefined;
  const steps = node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken;
  return steps ? node.operand : undefined;
}

const isPattern = (node: TS.Node): boolean => ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);

/**
 * Makes a top-level loop work on local copies of some variables. V8 allocates for each fraction stored in a global, which
 * makes `total += x` ten times slower than in a module. Each assignment is also copied to an object, which costs almost
 * nothing, and the globals are set from that object. A `finally` block would not do, since an interrupt skips it.
 */
export function withLocalCopies(loop: TS.Statement, names: string[], context: TS.TransformationContext): TS.Statement {
  const id = factory.createIdentifier;

  function copyWrites(target: TS.Node): TS.Expression[] {
    if (ts.isElementAccessExpression(target) || ts.isPropertyAccessExpression(target)) return [];
    const written = new Set<string>();
    walk(target, (node) => ts.isIdentifier(node) && names.includes(node.text) && written.add(node.text));
    return [...written].map((name) => factory.createAssignment(member(LOOP_VALUES, name), id(name)));
  }

  // In a pattern, `a = 1` gives a default and must stay as it is; it is copied with the whole pattern's assignment.
  const patterns = new Set<TS.Node>();

  function visit(node: TS.Node): TS.Node {
    if (isFunctionOrClass(node) || patterns.has(node)) return node;
    const isForEach = ts.isForOfStatement(node) || ts.isForInStatement(node);
    const target = isForEach && !ts.isVariableDeclarationList(node.initializer) ? node.initializer : targetOf(node);
    if (target && isPattern(target)) patterns.add(target);
    const writes = target ? copyWrites(target) : [];
    if (isForEach && writes.length) {
      const body = factory.createBlock([
        ...writes.map(factory.createExpressionStatement),
        visit(node.statement) as TS.Statement,
      ]);
      return ts.visitEachChild(node, (child) => (child === node.statement ? body : visit(child)), context);
    }
    const visited = ts.visitEachChild(node, visit, context);
    if (!writes.length) return visited;
    const steps = [factory.createAssignment(id(RESULT), visited as TS.Expression), ...writes, id(RESULT)];
    return factory.createParenthesizedExpression(steps.reduce((left, right) => factory.createComma(left, right)));
  }

  const variable = (name: string, value?: TS.Expression): TS.VariableDeclaration =>
    factory.createVariableDeclaration(name, undefined, undefined, value);
  const literals = names.map((name) => factory.createStringLiteral(name));
  const copies = [
    variable(LOOP_VALUES, call(CELL, 'beginLoop', literals)),
    variable(RESULT),
    ...names.map((name) => variable(name, member(LOOP_VALUES, name))),
  ];
  return factory.createBlock(
    [
      factory.createVariableStatement(undefined, factory.createVariableDeclarationList(copies, ts.NodeFlags.Let)),
      visit(loop) as TS.Statement,
      factory.createExpressionStatement(call(CELL, 'endLoop', [])),
    ],
    true,
  );
}
