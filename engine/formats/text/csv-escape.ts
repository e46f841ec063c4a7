// Users' text in the files that we write, where a spreadsheet may come across it.

/** Text as a cell of a CSV file. */
export function csvCell(text: string, separator = ','): string {
  const safe = defuse(text, /[;\t\n\r]/);
  return safe.includes(separator) || /["\n\r]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Puts an apostrophe before what a spreadsheet would run as a formula. */
export function defuse(text: string, breaks = /[,;\t]/): string {
  return (/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'` : '') + defuseInside(text, breaks);
}

/** The same after each of the `breaks`, where a spreadsheet set to another separator begins a cell, quotes or not. */
export function defuseInside(text: string, breaks: RegExp): string {
  if (!/[=+\-@]/.test(text)) return text;
  return text.replace(new RegExp(`(?<=(?:${breaks.source})[" ]{0,9})(?:[=+@]|-(?![\\d.]+([,;\\s]|$)))`, 'g'), `'$&`);
}

export const oneLine = (text: string): string => text.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
