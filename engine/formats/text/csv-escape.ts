// Escapes users' text in the files that we write, so that a spreadsheet never runs it as a formula.

/** Text as a field of a CSV file. */
export function csvField(text: string, separator = ','): string {
  const safe = escapeFormula(text, /[;\t\n\r]/);
  return safe.includes(separator) || /["\n\r]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Puts an apostrophe before what a spreadsheet would run as a formula. */
export function escapeFormula(text: string, breaks = /[,;\t]/): string {
  return (/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'` : '') + escapeInnerFormulas(text, breaks);
}

/** The same after each of the `breaks`. A spreadsheet set to another separator splits there, even inside quotes. */
export function escapeInnerFormulas(text: string, breaks: RegExp): string {
  if (!/[=+\-@]/.test(text)) return text;
  return text.replace(new RegExp(`(?<=(?:${breaks.source})[" ]{0,9})(?:[=+@]|-(?![\\d.]+([,;\\s]|$)))`, 'g'), `'$&`);
}

export const oneLine = (text: string): string => text.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
