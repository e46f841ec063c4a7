import type { AnyNode } from 'acorn';
import { host } from '../host/index.js';
import { childrenOf } from './reads.js';

/** What a node gives a new value to, if anything. An import counts, since its own module may assign to it. */
function targetOf(node: AnyNode): AnyNode | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression') return node.argument;
  if (node.type === 'ForInStatement' || node.type === 'ForOfStatement')
    return node.left.type === 'VariableDeclaration' ? undefined : node.left;
  return node.type === 'ImportDeclaration' || (node.type === 'VariableDeclaration' && node.kind === 'var')
    ? node
    : undefined;
}

/** The names that a script may assign to after declaring them, in whatever scope. Undefined if that cannot be told. */
export function namesAssigned(script: string): Set<string> | undefined {
  const { parse } = host.loadPackage('acorn') as typeof import('acorn');
  const names = new Set<string>();
  const visit = (node: AnyNode, isTarget: boolean): void => {
    if (node.type === 'Identifier' && (isTarget || node.name === 'eval')) names.add(node.name);
    const target = targetOf(node);
    const passesOn = target === node || (isTarget && node.type !== 'MemberExpression');
    for (const child of childrenOf(node)) visit(child, passesOn || child === target);
  };
  try {
    const anywhere = {
      allowImportExportEverywhere: true,
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
    };
    visit(parse(script, { ecmaVersion: 'latest', ...anywhere }), false);
  } catch {
    return undefined;
  }
  return names.has('eval') ? undefined : names;
}
