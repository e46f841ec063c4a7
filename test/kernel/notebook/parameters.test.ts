import { expect, it } from 'vitest';
import { textOf } from '../../../kernel/notebook/document.js';
import { fromPapermill } from '../../../kernel/notebook/papermill.js';
import { setParameter } from '../../../kernel/notebook/parameters.js';
import { documentOf } from './support.js';
import '../../../kernel/node/language/host.js';

function set(setting: string, ...sources: string[]) {
  const notebook = documentOf(sources);
  setParameter(notebook, setting);
  return notebook.cells.map(({ source }) => textOf(source));
}

it.each([
  ['k=.5', 'const j = 1, k: number = -2; // rate', 'const j = 1, k: number = 0.5; // rate'],
  ['site=007', `let site = 'a'`, 'let site = "007"'],
  ['file=C:\\a="b"', 'const file = `x`;', 'const file = "C:\\\\a=\\"b\\"";'],
  ['wet=True', 'const wet = false', 'const wet = true'],
  ['ks=[1, 2]', 'const ks = [3]', 'const ks = [1, 2]'],
  ['season=wet', `const season = 'dry' as Season`, 'const season = "wet" as Season'],
  ['note=a\u2028b', `const note = ''`, 'const note = "a\\u2028b"'],
  ['x=f()', 'const x = g()', 'const x = "f()"'],
])('sets %s', (setting, before, after) => expect(set(setting, before)).toEqual([after]));

it.each([
  ['k=0,5', 'must be a number'],
  ['k=', 'must be a number'],
  ['ks=1,2', 'a list in JSON'],
  ['ks=1', 'a list in JSON'],
  ['soil=null', 'an object in JSON'],
  ['soil=[1]', 'an object in JSON'],
  ['inner=1', 'No cell has'],
  ['K=1', "Did you mean 'k'"],
  ['k', 'name=value'],
  ['twice=1', 'cells 1, 2'],
])('refuses %s', (setting, words) => {
  const cells = ['const k = 1, ks = [1], soil = {}, twice = 1; { const inner = 1; }', 'const twice = 2'];
  expect(() => set(setting, ...cells)).toThrow(words);
});

it("sets the value that counts: papermill's, or else that of the tagged cell", () => {
  expect(set('k=3', 'const k = 1', '@parameters const k = 2')).toEqual(['const k = 1', 'const k = 3']);
  expect(set('k=3', '@parameters const k = 1', '@injected-parameters # Parameters\nk = 2\n')).toEqual([
    'const k = 1',
    '// Parameters\nlet k = 3\n',
  ]);
});

it("reads papermill's Python", () => {
  const python = String.raw`# Parameters
k = 1e-05
débit = [True, None, float('-inf'), {"a": False}]
text = "True \"x\"\nb = \xe9\U0001f30a \\U0001f30a"
`;
  expect(new Function(`${fromPapermill(python)}; return [k, débit, text]`)()).toEqual([
    1e-5,
    [true, null, -Infinity, { a: false }],
    'True "x"\nb = é🌊 \\U0001f30a',
  ]);
  expect(fromPapermill('k = True')).toBe('k = True');
});
