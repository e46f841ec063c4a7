import type { TableEntry } from '../description.js';
import { checkTable } from '../text/size-checks.js';
import { fileError, placeOf } from '../text/places.js';
import { trySplit } from '../text/delimited.js';

interface Tokens {
  readonly texts: string[];
  readonly lines: number[];
  /** Whether it was pasted from a spreadsheet that writes `1;120,5`. */
  semicolons: boolean;
}

/** The values of a table of attributes, each with its line. */
export function tokenize({ pieces, columns, file }: TableEntry, quoting: boolean): Tokens {
  const tokens: Tokens = { texts: [], lines: [], semicolons: false };
  const { texts, lines } = tokens;
  checkTable({ name: file.name, text: pieces.map(({ text }) => text).join('') });
  for (const piece of pieces) {
    const rows = piece.text.split('\n');
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i].trim();
      const line = piece.line - rows.length + 1 + i;
      // Where a unit's ID is expected, a comment or a header cannot be confused with a value.
      if (
        /^;*$/.test(row) ||
        (texts.length % (columns.length + 1) === 0 && !/^\d/.test(row) && isCommentOrHeader(row, columns))
      )
        continue;
      if (texts.length === 0) tokens.semicolons = /^\d+\s*;/.test(row);
      const fields = tokens.semicolons
        ? (trySplit(row, ';') ?? row.split(';')).filter(Boolean)
        : quoting && /["\\]/.test(row)
          ? splitQuoted(row, placeOf(file, line))
          : row.match(/\S+/g)!;
      for (const field of fields) {
        texts.push(field);
        lines.push(line);
      }
    }
  }
  return tokens;
}

function isCommentOrHeader(row: string, columns: string[]): boolean {
  return (
    /^[%#]/.test(row) ||
    row
      .split(/[\s;]+/)
      .slice(1)
      .filter(Boolean)
      .join(';') === columns.join(';')
  );
}

function splitQuoted(row: string, place: string): string[] {
  const fields: string[] = [];
  let field: string | undefined;
  let quoted = false;
  for (let i = 0; i < row.length; i++) {
    const char = row[i];
    if (char === '\\' && /["\\n]/.test(row[i + 1] ?? '')) field = (field ?? '') + (row[++i] === 'n' ? '\n' : row[i]);
    else if (char === '"') [field, quoted] = [field ?? '', !quoted];
    else if (quoted || !/\s/.test(char)) field = (field ?? '') + char;
    else if (field !== undefined) {
      fields.push(field);
      field = undefined;
    }
  }
  if (quoted)
    throw fileError('bad-table', place, 'a double quote is not closed. Close it on this line, or write it as \\".');
  return field === undefined ? fields : [...fields, field];
}
