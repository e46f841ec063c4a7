const WORDS: Record<string, string> = {
  True: 'true',
  False: 'false',
  None: 'null',
  "float('nan')": 'NaN',
  "float('inf')": 'Infinity',
  "float('-inf')": '-Infinity',
};

const TOKEN = /float\(['"][-\w]+['"]\)|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|^[\p{L}_][\p{L}\w]* = |\w+/gmu;

/**
 * Papermill cannot write TypeScript, so it is told to write Python. This turns its cell of parameters, which as
 * TypeScript would not parse, into declarations. Any other code is left as it is.
 */
export function fromPapermill(code: string): string {
  if (!/^# Parameters\r?\n/.test(code)) return code;
  return `//${code.slice(1)}`.replace(TOKEN, (token) => {
    if (/^['"]/.test(token)) return token.replace(/\\(?:U(\w{8})|.)/g, (all, hex) => (hex ? `\\u{${hex}}` : all));
    const word = token.replaceAll('"', "'");
    return token.endsWith(' = ') ? `let ${token}` : Object.hasOwn(WORDS, word) ? WORDS[word] : token;
  });
}
