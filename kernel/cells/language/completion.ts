import type TS from '@tslab/typescript-for-tslab';
import { parse, syntaxErrors, ts, walk } from './compiler.js';
import { type Declarations, isReplacedName } from './declarations.js';
import { wrapObjectLiteral } from './outline.js';
import * as tslab from './tslab.js';

/** Completions for the text from `start` to `end`. Positions count UTF-16 units, as strings do. */
export interface Completions {
  start: number;
  end: number;
  matches: { text: string; kind: string }[];
}

/** Whether a console should run some code on Enter, or go on to a new line. */
export type Completeness = { status: 'complete' | 'invalid' } | { status: 'incomplete'; indent: string };

const WORD_AT_END = /[\p{ID_Continue}$]*$/u;

/** What could be typed at a position in a cell. */
export function complete(declarations: Declarations, code: string, position: number): Completions {
  const line = code.slice(code.slice(0, position).lastIndexOf('\n') + 1, position);
  const word = WORD_AT_END.exec(line)![0];
  const isMember = /[^.]\.$/.test(line.slice(0, line.length - word.length));
  const candidates = isMember ? [] : declarations.names().filter((n) => n.toLowerCase().includes(word.toLowerCase()));
  const found = tslab.complete(declarations.neededBy(`${code} ${candidates.join(' ')}`), code, position);
  const entries = new Map(found.original?.entries.map((entry) => [entry.name, entry]));

  // Inside quotes the converter replaces nothing and filters nothing.
  const quoted = found.original?.entries.some((entry) => entry.kind === 'string');
  const typed = quoted ? /[^'"`]*$/.exec(line)![0] : '';
  const matches = [...new Set(found.candidates)]
    .filter((text) => text.startsWith(typed) && !isReplacedName(text))
    .map((text) => ({ text, kind: kindOf(entries.get(text)?.kind ?? '') }));
  return quoted
    ? { start: position - typed.length, end: position, matches }
    : { start: found.start, end: found.end, matches };
}

// The compiler calls our globals aliases, since it sees them as imports. That would not help the user.
const kindOf = (kind: string): string => (kind === 'alias' ? '' : kind);

/** Where the innermost call around a position names its function. */
function enclosingCallee(code: string, position: number): number | undefined {
  let callee: TS.Node | undefined;
  walk(parse(code), (node) => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return;
    const unclosed = code[node.end - 1] !== ')';
    if (node.expression.end < position && (position <= node.end || unclosed)) callee = node.expression;
  });
  return callee && callee.end - 1;
}

/** The type and documentation of the name at a position, or else of the function whose arguments are being typed. */
export function describe(declarations: Declarations, code: string, position: number): string | undefined {
  const earlier = declarations.neededBy(code);
  const at = (place: number | undefined): TS.QuickInfo | undefined => {
    const info = place === undefined ? undefined : tslab.inspect(earlier, code, place);
    return info?.displayParts?.length ? info : undefined;
  };
  const info = at(position) ?? at(enclosingCallee(code, position));
  if (!info) return undefined;
  return tslab
    .printQuickInfo(info)
    .replace(/^\(alias\) /, '')
    .replace(/\nimport \S+$/m, '')
    .replace(/\$was\d+/g, '');
}

const UNCLOSED = new Set([1010, 1160]); // A comment, a template.

/** Whether some code is complete, unfinished, or invalid whatever follows. */
export function completeness(code: string): Completeness {
  const [error] = syntaxErrors(parse(wrapObjectLiteral(code)));
  if (!error) return { status: 'complete' };
  if (!UNCLOSED.has(error.code) && error.start < code.trimEnd().length) return { status: 'invalid' };
  // Two empty lines run the code as it is, so that a console can always be left.
  if (/\n\s*\n\s*$/.test(code)) return { status: 'invalid' };
  return {
    status: 'incomplete',
    indent: tslab.isCompleteCode(code).indent ?? /^[ \t]*/.exec(code.split('\n').at(-1)!)![0],
  };
}
