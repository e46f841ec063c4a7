import type { Content } from './messages.js';

/** History is kept only as long as the kernel lives, so there is one session. */
const SESSION = 1;

interface Entry {
  line: number;
  code: string;
  output: string | null;
}

function globToRegExp(glob: string): RegExp {
  const escaped = glob.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  const [first, ...rest] = escaped.replaceAll('?', '.').split(/\*+/);
  const last = rest.length ? `.*${rest.pop()}` : '';
  // A lookahead is never tried again, so each piece takes its first match. Backtracking could take years.
  const middle = rest.map((piece, i) => `(?=(.*?${piece}))\\${i + 1}`).join('');
  return new RegExp(`^${first}${middle}${last}$`, 'su');
}

const numberOr = (value: unknown, fallback: number): number => (typeof value === 'number' ? value : fallback);

/** The cells that have been run, for a console's up arrow. */
export class InputHistory {
  private readonly entries: Entry[] = [];

  /** Records a cell, and the text of its result. */
  add(line: number, code: string, output: string | null): void {
    this.entries.push({ line, code, output });
  }

  /** Answers a `history_request`. */
  reply(request: Content): Content {
    const history = this.select(request).map(({ line, code, output }) => [
      SESSION,
      line,
      request.output ? [code, output] : code,
    ]);
    return { status: 'ok', history };
  }

  private select({ hist_access_type: access, session, start, stop, n, pattern, unique }: Content): Entry[] {
    let found = this.entries;
    if (access === 'range') {
      // Session 0 means the present one.
      if (![0, SESSION].includes(numberOr(session, 0))) return [];
      return found.filter(({ line }) => line >= numberOr(start, 0) && line < (numberOr(stop, 0) || Infinity));
    }
    if (access === 'search') {
      const wanted = globToRegExp(String(pattern ?? '*'));
      found = found.filter(({ code }) => wanted.test(code));
      const latest = new Map(found.map((entry) => [entry.code, entry]));
      if (unique) found = found.filter((entry) => latest.get(entry.code) === entry);
    }
    return found.slice(Math.max(0, found.length - numberOr(n, Infinity)));
  }
}
