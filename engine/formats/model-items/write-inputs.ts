import { ThalwegError } from '../../errors.js';
import type { FileChanges } from '../../host/files.js';
import type { Unit } from '../../landscape/unit.js';
import type { InjectedVariable } from '../../library/generators/columns.js';
import { formatSeconds, valueAt } from '../../library/records.js';
import type { Sources } from '../../library/sources.js';
import { isoDate, toDate } from '../../time/dates.js';

const write = (files: FileChanges, name: string, lines: string[]): void =>
  void files.set(name, `${lines.join('\n')}\n`);

/** Writes a list of sources, a file for each, whose name starts with `stem`, and the table of which unit takes which. */
export function writeSources(
  { records, byUnit }: Sources,
  units: readonly Unit[],
  files: FileChanges,
  names: { sources: string; distribution: string },
  stem: string,
): void {
  const entries = records.map(({ label, dates, values }, i) => {
    const name = `${stem}.${i + 1}.dat`;
    const gap = values.findIndex((value) => !Number.isFinite(value));
    if (gap >= 0) {
      const text = `${label} has no value at ${formatSeconds(dates[gap])}, and a dataset cannot hold a gap. Fill it, or cut the series short.`;
      throw new ThalwegError('bad-series', text);
    }
    const rows = dates.map((date, k) => `${isoDate(toDate(date))} ${values[k]}`);
    write(files, name, rows);
    return `    <filesource ID="${i + 1}" file="${name}"/>`;
  });
  write(files, names.sources, ['<openfluid>', '  <datasources>', ...entries, '  </datasources>', '</openfluid>']);
  const pairs = byUnit ?? Object.fromEntries(units.map(({ id }) => [id, 0]));
  write(
    files,
    names.distribution,
    Object.entries(pairs).map(([id, position]) => `${id} ${position + 1}`),
  );
}

/** Writes the file of an `inject-multicol` generator. */
export function writeColumns(variables: readonly InjectedVariable[], files: FileChanges, name: string): void {
  const columns = variables.flatMap(({ unitClass, name, columns }) =>
    Object.entries(columns).map(([id, records]) => ({ heading: `${unitClass}#${id}:${name}`, records })),
  );
  const dates = [...new Set(columns.flatMap(({ records }) => records.dates))].sort((a, b) => a - b);
  const rows = dates.map((date) => [
    isoDate(toDate(date)).replace(/[-:]/g, ''),
    ...columns.map(({ records }) => valueAt(records, date) ?? 'NA'),
  ]);
  write(
    files,
    name,
    [['#datetime', ...columns.map(({ heading }) => heading)], ...rows].map((fields) => fields.join(';')),
  );
}
