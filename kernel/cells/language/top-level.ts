import type TS from '@tslab/typescript-for-tslab';
import { CELL } from '../../names.js';
import { boundNames, factory, isFunctionOrClass, ts } from './compiler.js';
import { withLocalCopies } from './loops.js';
import { isVar } from './outline.js';
import { type Transformer, call, atPositionOf } from './transforms.js';

interface Converters {
  convertToAssignmentElementTarget(name: TS.BindingName): TS.Expression;
}

// This is not in the compiler's public API, but its version is pinned.
const asTarget = (name: TS.BindingName): TS.Expression =>
  (factory as unknown as { converters: Converters }).converters.convertToAssignmentElementTarget(name);

const assign = (name: TS.BindingName, value: TS.Expression, original: TS.Node): TS.Expression =>
  ts.setSourceMapRange(factory.createAssignment(asTarget(name), value), original);

/** The last statement's value is the cell's result. It goes in an array, so that a promise is not waited for. */
function returningLast(statement: TS.Statement, file: TS.SourceFile): TS.Statement {
  const last = (ts.getOriginalNode(file) as TS.SourceFile).statements.findLast((node) => !ts.isEmptyStatement(node));
  if (!last || !ts.isExpressionStatement(last) || !ts.isExpressionStatement(statement)) return statement;
  if (ts.getOriginalNode(statement) !== last) return statement;
  return atPositionOf(
    factory.createReturnStatement(factory.createArrayLiteralExpression([statement.expression])),
    last,
  );
}

/**
 * Turns a cell's top-level declarations into assignments to globals, each followed by a report that it was reached.
 * Functions from earlier cells then see a name's latest value, at no cost. Adds the names to `variables`.
 */
export const toGlobals =
  (variables: Set<string>, loopVariables: ReadonlyMap<number, string[]>): Transformer =>
  (context) =>
  (file) => {
    const hoisted: TS.Statement[] = [];

    function report(names: string[]): TS.Statement {
      for (const name of names) variables.add(name);
      const args = names.map((name) => factory.createStringLiteral(name));
      return factory.createExpressionStatement(call(CELL, 'declared', args));
    }

    const declare = (name: TS.BindingName, value: TS.Expression, original: TS.Node): TS.Statement[] => [
      factory.createExpressionStatement(assign(name, value, original)),
      report(boundNames(name)),
    ];

    /** A `var` inside a block or a loop belongs to the top level too. */
    function hoistVars(node: TS.Node, parent: TS.Node): TS.Node {
      if (isFunctionOrClass(node)) return node;
      if (ts.isVariableStatement(node) && isVar(node.declarationList)) {
        return factory.createExpressionStatement(hoistVars(node.declarationList, node) as TS.Expression);
      }
      if (!isVar(node)) return ts.visitEachChild(node, (child) => hoistVars(child, node), context);
      hoisted.push(report(node.declarations.flatMap(({ name }) => boundNames(name))));
      if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return asTarget(node.declarations[0].name);
      const steps = node.declarations.flatMap((v) => (v.initializer ? assign(v.name, v.initializer, v) : []));
      return steps.length ? steps.reduce((left, right) => factory.createComma(left, right)) : factory.createVoidZero();
    }

    function convert(node: TS.Statement): TS.Statement[] {
      if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return [];
      if (ts.isVariableStatement(node)) {
        const { declarations } = node.declarationList;
        return declarations.flatMap((v) => declare(v.name, v.initializer ?? factory.createVoidZero(), v));
      }
      if (ts.isFunctionDeclaration(node)) {
        const { modifiers, asteriskToken: star, name, parameters, body } = node;
        const keywords = modifiers?.filter(ts.isModifier);
        const value = factory.createFunctionExpression(keywords, star, name, undefined, parameters, undefined, body!);
        hoisted.push(...declare(name!, value, node));
        return [];
      }
      if (ts.isClassDeclaration(node)) {
        const value = factory.createClassExpression(
          undefined,
          node.name,
          undefined,
          node.heritageClauses,
          node.members,
        );
        return declare(node.name!, value, node);
      }
      const statement = returningLast(hoistVars(node, file) as TS.Statement, file);
      const copies = loopVariables.get(ts.getOriginalNode(node).end) ?? [];
      return [copies.length ? withLocalCopies(statement, copies, context) : statement];
    }

    const statements = file.statements.flatMap(convert);
    return factory.updateSourceFile(file, [...hoisted, ...statements]);
  };
