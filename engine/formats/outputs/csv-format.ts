import { getOrAdd } from '../../arrays.js';
import { describe, suggest } from '../../message-text.js';
import type { Observer } from '../description.js';
import { csvField, oneLine } from '../text/csv-escape.js';
import { fileError } from '../text/places.js';
import { currentTimeText } from './plan.js';
import { MAX_DIGITS, type FloatFormat } from './printf.js';

/** The `format.F.…` parameters of a CSV observer. */
export interface CsvFormat {
  readonly separator: string;
  readonly date: string;
  readonly precision: number;
  readonly floats: FloatFormat;
  /** The separator, and what stands for no value. */
  readonly gap: string;
  /** The lines above the rows of a file. */
  header(file: string, facts: string[], headings: string[]): string[];
}

/** The `set.S.…` parameters of a CSV observer. */
interface CsvSet {
  readonly name: string;
  readonly format: CsvFormat;
  readonly fields: Map<string, string>;
  /** The first of these fields that the set has; an error if it has none. */
  need(...keys: string[]): string;
}

/** The sets of an observer, each with its format. */
export function readSets({ params, place }: Observer): CsvSet[] {
  const groups = { format: new Map<string, Map<string, string>>(), set: new Map<string, Map<string, string>>() };
  for (const [key, value] of Object.entries(params)) {
    const [, group, name, field] = /^(format|set)\.(.+)\.([^.]+)$/s.exec(key) ?? [];
    if (group) getOrAdd(groups[group as keyof typeof groups], name, () => new Map()).set(field, value);
  }
  return [...groups.set].map(([name, fields]) => {
    const need = (...keys: string[]): string => {
      const value = keys.map((key) => fields.get(key)?.trim()).find(Boolean);
      if (value) return value;
      throw fileError(
        'bad-output',
        place,
        `the set ${name} has no ${keys[0]}. Add <param name="set.${name}.${keys[0]}" value="…"/>.`,
      );
    };
    const formatName = need('format');
    const format = groups.format.get(formatName);
    if (format) return { name, fields, need, format: readFormat(format, `${place}, format.${formatName}`) };
    const cause = `the set ${name} has the format ${describe(formatName)}, which no format.${formatName}.… parameter defines.`;
    throw fileError('bad-output', place, `${cause} ${suggest(formatName, groups.format.keys())}`);
  });
}

export function readPrecision(text: string, place: string): number {
  if (/^\d+$/.test(text.trim())) return Math.min(Number(text), MAX_DIGITS);
  throw fileError('bad-output', place, `the precision is ${describe(text)}. Give a whole number of 0 or more.`);
}

function readFormat(fields: Map<string, string>, place: string): CsvFormat {
  const field = (key: string, fallback: string): string => oneLine(fields.get(key) || fallback);
  const [separator, date, comment, floats] = [
    field('colsep', '\t'),
    field('date', 'ISO'),
    field('commentchar', '#'),
    field('float-format', 'auto'),
  ];
  if (floats !== 'auto' && floats !== 'fixed' && floats !== 'scientific') {
    throw fileError(
      'bad-output',
      place,
      `the float-format is ${describe(floats)}. It must be auto, fixed or scientific.`,
    );
  }
  return {
    separator,
    date,
    floats,
    precision: readPrecision(field('precision', '5'), place),
    gap: separator + oneLine(fields.get('missingvalue') ?? 'NA'),
    header(file, facts, headings) {
      const rule = '='.repeat(72);
      const block = [
        rule,
        ...[`file: ${file}`, `date: ${currentTimeText()}`, ...facts].map((fact) => ` ${fact}`),
        rule,
      ];
      const names = [
        date === 'timeindex' ? date : 'datetime',
        ...headings.map((name) => csvField(oneLine(name), separator)),
      ].join(separator);
      const style = fields.get('header')?.trim();
      if (style === 'none' || style === 'colnames-as-data') return style === 'none' ? [] : [names];
      return (style === 'colnames-as-comment' ? [names] : style === 'full' ? [...block, names] : block).map(
        (line) => comment + line,
      );
    },
  };
}
