// The pieces from which messages are worded.

/** A value as a message quotes it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `'${value.length > 60 ? `${value.slice(0, 60)}…` : value}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid date' : value.toISOString();
  if (value instanceof Promise) return 'a promise (is an await missing?)';
  if (!Array.isArray(value)) return ArrayBuffer.isView(value) ? 'a list of numbers' : 'an object';
  const shown = value.slice(0, 5).map((item: unknown) => (Array.isArray(item) ? '[…]' : describe(item)));
  return `[${shown.join(', ')}${value.length > 5 ? ', …' : ''}]`;
}

/** The first few of some items, as in "a, b, c and 12 more". */
export function listOf(items: Iterable<unknown>, most = 6): string {
  const all = [...items];
  const shown = all.slice(0, most).map(String);
  const last = all.length > most ? `${all.length - most} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : (last ?? '');
}

/** The singular or the plural, as a count needs. */
export const nounFor = (n: number, noun: string, plural = `${noun}s`): string => (n === 1 ? noun : plural);

/** A count with its noun, as in "1 unit" or "3 units". */
export function count(n: number, noun: string): string {
  return `${n} ${nounFor(n, noun)}`;
}

/** A sentence that offers the nearest known name, or else lists them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...new Set(known)];
  if (names.length === 0) return 'There is none yet.';
  const wanted = (typeof name === 'string' ? name : describe(name)).toLowerCase();
  let best: string | undefined;
  let bestDistance = wanted.length < 3 ? 1 : wanted.length < 6 ? 2 : 3;
  for (const candidate of names) {
    const lower = candidate.toLowerCase();
    // OpenFLUID's names are long and dotted, and people type their last part.
    const distance = lower.endsWith(`.${wanted}`) ? 0.5 : editDistance(wanted, lower);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined
    ? `There ${names.length === 1 ? 'is only' : 'are'} ${listOf(names, 10)}.`
    : `Did you mean '${best}'?`;
}

function editDistance(a: string, b: string): number {
  if (Math.abs(a.length - b.length) > 2) return Infinity;
  let [before, above]: number[][] = [[], Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = above[j - 1] + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, replaced, swapped ? before[j - 2] + 1 : Infinity);
    }
    [before, above] = [above, row];
  }
  return above[b.length];
}
