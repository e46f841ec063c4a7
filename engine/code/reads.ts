// Which variables a function's results may depend on. One that it only counts or collects in is not among them.
import type { AnyNode } from 'acorn';

const COLLECTING_METHODS = ['push', 'unshift', 'add', 'set'];

export const childrenOf = (node: AnyNode): AnyNode[] =>
  Object.values(node)
    .flat()
    .filter((child) => typeof child?.type === 'string');

/** The name of a variable, or of a field as in `this.level`. */
function nameOf(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' || node.computed || node.property.type !== 'Identifier') return undefined;
  const owner = node.object.type === 'ThisExpression' ? 'this' : nameOf(node.object);
  return owner === 'this' || owner === 'globalThis' ? `${owner}.${node.property.name}` : undefined;
}

function rootOf(node: AnyNode): string | undefined {
  return nameOf(node) ?? (node.type === 'MemberExpression' ? rootOf(node.object) : undefined);
}

/** The one variable that a statement does nothing but update, as `calls++` and `if (q > peak) peak = q` do. */
function updatedBy(node: AnyNode): string | undefined {
  switch (node.type) {
    case 'ExpressionStatement':
      return updatedBy(node.expression);
    case 'IfStatement':
      return node.alternate ? undefined : updatedBy(node.consequent);
    case 'BlockStatement':
      return node.body.length === 1 ? updatedBy(node.body[0]) : undefined;
    case 'UpdateExpression':
      return rootOf(node.argument);
    case 'AssignmentExpression':
      return rootOf(node.left);
    case 'CallExpression': {
      const { callee } = node;
      const collects = callee.type === 'MemberExpression' && COLLECTING_METHODS.includes(nameOf(callee.property) ?? '');
      return collects ? rootOf(callee.object) : undefined;
    }
    default:
      return undefined;
  }
}

/** The names that some code reads, other than to update that same variable. */
export function namesRead(top: AnyNode): Set<string> {
  const names = new Set<string>();
  const visit = (node: AnyNode, updated: string | undefined, isResultUnused = false): void => {
    if (isResultUnused || node.type === 'ExpressionStatement' || node.type === 'IfStatement')
      updated = updatedBy(node) ?? updated;
    const name = nameOf(node);
    if (name !== undefined) return void (name === updated || names.add(name));
    const isKey = (child: AnyNode): boolean =>
      (node.type === 'MemberExpression' && !node.computed && child === node.property) ||
      (node.type === 'Property' && !node.computed && !node.shorthand && child === node.key);
    const isUnused = (child: AnyNode): boolean =>
      (node.type === 'SequenceExpression' && child !== node.expressions.at(-1)) ||
      (node.type === 'UnaryExpression' && node.operator === 'void');
    for (const child of childrenOf(node)) if (!isKey(child)) visit(child, updated, isUnused(child));
  };
  visit(top, undefined);
  return names;
}
