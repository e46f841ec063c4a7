import type { AnyNode, ClassExpression, ExpressionStatement, Program } from 'acorn';
import { host } from '../host/index.js';
import { childrenOf, namesRead } from './reads.js';

/** What a function's text tells. */
export interface Source {
  readonly text: string;
  readonly form: 'function' | 'method' | 'class';
  /** The variables that it takes from outside, and whether it assigns to each. */
  readonly free: ReadonlyMap<string, boolean>;
  /** The names that its results may depend on, with fields written as `this.level`. */
  readonly read: ReadonlySet<string>;
  /** Whether it is an arrow function that uses the `this` around it. */
  readonly usesThis: boolean;
}

/** The variable that holds the parent of a class that is made again from its text. */
export const PARENT = '$thalwegParent';
const CONSTANTS = ['undefined', 'NaN', 'Infinity', PARENT];

export const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);

export const isClass = (value: unknown): boolean => typeof value === 'function' && /^class\b[^(]/.test(textOf(value));

function parse(text: string): Program | undefined {
  const acorn = host.loadPackage('acorn') as typeof import('acorn');
  try {
    return acorn.parse(text, { ecmaVersion: 'latest', ranges: true, allowImportExportEverywhere: true });
  } catch {
    return undefined;
  }
}

/** Reads a function's text. Gives instead the reason, if it cannot be made again from that text. */
export function readSource(written: string): Source | string {
  let program = parse(`(${written})`);
  let top = (program?.body[0] as ExpressionStatement | undefined)?.expression;
  // A method named `async` reads as a call.
  if (!top || !/(Function|Class)Expression$/.test(top.type)) [program, top] = [parse(`({${written}})`), undefined];
  if (!program) return 'a function that uses super or a #private name away from its class';
  const form = !top ? 'method' : top.type === 'ClassExpression' ? 'class' : 'function';
  let text = written;
  if (top?.type === 'ClassExpression') {
    const hidden = top.body.body.some(
      (part) => part.type === 'PropertyDefinition' && part.static && part.key.type === 'PrivateIdentifier',
    );
    if (hidden) return 'a class with a static #private field';
    text = withoutSetUp(`(${written})`, top).slice(1, -1);
    program = parse(`(${text})`)!;
  } else if (!top) {
    // Its name is of no use, and may be computed.
    const [method] = ((program.body[0] as ExpressionStatement).expression as AnyNode & { type: 'ObjectExpression' })
      .properties;
    if (method.type === 'Property' && method.computed) {
      const { async, generator, start } = method.value as AnyNode & { type: 'FunctionExpression' };
      text = `${async ? 'async ' : ''}${generator ? '*' : ''}method${written.slice(start - 2)}`;
      program = parse(`({${text}})`)!;
    }
  }
  if (form === 'method' && holds(program, 'Super')) return 'a method that uses super outside a class';
  if (holds(program, 'MetaProperty', (node) => 'meta' in node && node.meta.name === 'import')) {
    return 'a function that reads import.meta';
  }
  const { analyze } = host.loadPackage('eslint-scope') as typeof import('eslint-scope');
  const global = analyze(program as never, { ecmaVersion: 2022, optimistic: true, ignoreEval: true }).globalScope!;
  const free = new Map<string, boolean>();
  for (const use of global.through) {
    const { name } = use.identifier;
    if (!CONSTANTS.includes(name)) free.set(name, use.isWrite() || free.get(name) === true);
  }
  for (const name of ['eval', 'arguments']) if (free.has(name)) return `a function that uses ${name}`;
  return {
    text,
    form,
    free,
    read: namesRead(program),
    usesThis: top?.type === 'ArrowFunctionExpression' && usesThis(top),
  };
}

/** Static fields travel with their present values, and the parent as it was found, so neither is worked out again. */
function withoutSetUp(text: string, { superClass, body }: ClassExpression): string {
  const cuts: [AnyNode, string][] = body.body
    .filter((part) => part.type === 'StaticBlock' || (part.type === 'PropertyDefinition' && part.static))
    .map((part) => [part, ';']);
  if (superClass) cuts.unshift([superClass, PARENT]);
  return cuts.reduceRight((rest, [{ start, end }, put]) => rest.slice(0, start) + put + rest.slice(end), text);
}

function holds(node: AnyNode, type: string, test: (node: AnyNode) => boolean = () => true): boolean {
  return (node.type === type && test(node)) || childrenOf(node).some((child) => holds(child, type, test));
}

function usesThis(node: AnyNode): boolean {
  if (/^(Function(Expression|Declaration)|ClassBody)$/.test(node.type)) return false;
  return node.type === 'ThisExpression' || childrenOf(node).some(usesThis);
}
