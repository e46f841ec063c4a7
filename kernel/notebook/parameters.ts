import type TS from '@tslab/typescript-for-tslab';
import { ThalwegError } from '../../engine/errors.js';
import { describe, suggest } from '../../engine/message-text.js';
import { parse, ts } from '../cells/language/compiler.js';
import { isObject } from '../json.js';
import { hasTag, isRunnable, linesOf, printable, textOf, type Cell, type Notebook } from './document.js';
import { fromPapermill } from './papermill.js';

interface Declaration {
  cell: Cell;
  code: string;
  name: string;
  value: TS.Expression;
}

/**
 * Takes `name=value`, and writes the value where the notebook declares the name: unlike a cell added further down,
 * that also reaches the code beside the declaration. Returns a sentence that says what was done.
 */
export function setParameter(notebook: Notebook, setting: string): string {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  if (!name) throw new ThalwegError('bad-option', `--set takes name=value, as in k=0.3, not ${describe(setting)}.`);
  const all = notebook.cells.filter(isRunnable).flatMap(declarationsIn);
  const named = all.filter((each) => each.name === name.trim());
  if (named.length === 0) {
    const hint = suggest(
      name,
      all.map((each) => each.name),
    );
    throw new ThalwegError('unknown-parameter', `No cell has a line such as const ${name} = … to set. ${hint}`);
  }
  const tagged = (tag: string): Declaration | undefined => named.findLast(({ cell }) => hasTag(cell, tag));
  const chosen = tagged('injected-parameters') ?? tagged('parameters');
  const numberOf = ({ cell }: Declaration): number => notebook.cells.indexOf(cell) + 1;
  if (!chosen && named.length > 1) {
    throw new ThalwegError(
      'ambiguous-parameter',
      `${name} is declared in cells ${named.map(numberOf).join(', ')}. Give the tag "parameters" to the one to set.`,
    );
  }
  const declaration = chosen ?? named[0];
  const { cell, code, value } = declaration;
  // TypeScript 5.0 ends a line at these two, even inside quotes.
  const literal = literalFor(text, declaration).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  cell.source = linesOf(code.slice(0, value.getStart()) + literal + code.slice(value.end));
  return `Set ${name} to ${printable(literal)} in cell ${numberOf(declaration)}; it was ${printable(value.getText())}.`;
}

function declarationsIn(cell: Cell): Declaration[] {
  const code = fromPapermill(textOf(cell.source));
  return parse(code)
    .statements.filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => [...declarationList.declarations])
    .flatMap(({ name, initializer: value }) =>
      value && ts.isIdentifier(name) ? { cell, code, name: name.text, value: withoutTypeAssertion(value) } : [],
    );
}

/** A value without the type that it is given, as in `'dry' as Season`, which must stay. */
const withoutTypeAssertion = (value: TS.Expression): TS.Expression =>
  ts.isAsExpression(value) || ts.isSatisfiesExpression(value) || ts.isParenthesizedExpression(value)
    ? withoutTypeAssertion(value.expression)
    : value;

/** The value as code, of the kind that it replaces. It is always data, whatever the text. */
function literalFor(text: string, { name, value }: Declaration): string {
  if (ts.isStringLiteralLike(value)) return JSON.stringify(text);
  const refuse = (wanted: string): never => {
    throw new ThalwegError('bad-parameter', `${name} must be ${wanted}, not ${describe(text)}.`);
  };
  const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim());
  if (ts.isNumericLiteral(ts.isPrefixUnaryExpression(value) ? value.operand : value) && !isNumber)
    refuse('a number, such as 0.3');
  if (/^(true|false)$/.test(value.getText()))
    return /^(true|false)$/i.test(text) ? text.toLowerCase() : refuse('true or false');
  const json = jsonOf(text);
  if (ts.isArrayLiteralExpression(value) && !Array.isArray(json)) refuse('a list in JSON, such as [1,2] or ["a","b"]');
  if (ts.isObjectLiteralExpression(value) && !isObject(json)) refuse('an object in JSON, such as {"k":0.3}');
  return isNumber ? String(Number(text)) : json === undefined ? JSON.stringify(text) : text;
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
