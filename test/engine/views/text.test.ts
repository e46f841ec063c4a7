import { parse } from 'csv-parse/sync';
import { describe, expect, it, vi } from 'vitest';
import * as thalweg from '../../../dist/engine/index.js';
import { setDisplaySink } from '../../../dist/engine/views/display.js';
import { ODD_VIEWS, oddModel } from './odd.js';
import { readSvg } from './shown.js';

const TAGS =
  'svg g path rect circle text div p b i strong small span progress img details summary table thead tbody tr th td';

vi.spyOn(console, 'warn').mockImplementation(() => {});

/** Makes the model, and gives a function that runs code beside it. */
function notebook(odd: string) {
  const source = `${oddModel(odd).replace(': string', '')}\nreturn (code) => eval(\`(async () => \${code})()\`);`;
  return new Function(...Object.keys(thalweg), source)(...Object.values(thalweg));
}

/** What a reader sees of one form of an output. */
function wordsOf(type: string, form: string) {
  if (type === 'text/plain') return form;
  const { tags, texts } = readSvg(form.replace(/(<img [^>]*)>/g, '$1/>').replace('<details open>', '<details>'));
  expect(TAGS.split(' ')).toEqual(expect.arrayContaining([...tags]));
  return texts.join(' ');
}

describe.each([
  ['</script>'],
  ['<script>'],
  ['<img onerror>'],
  [`"'&amp;,`],
  ['<b><br>'],
  ['%{y}$x$'],
  ['=1+1'],
  ['>'],
  ['__proto__'],
  ['é🌊\\'],
  ['\x1b[31m\0', '␛[31m␀'],
  ['\u202e\x7f', '\ufffd\ufffd'],
])('the text %j', (odd, seen = odd) => {
  const run = notebook(odd);

  it('is shown as it was typed, in every form of every view', async () => {
    for (const [code, letters] of Object.entries(ODD_VIEWS)) {
      let bundle;
      setDisplaySink((sent) => (bundle = sent));
      await run(code);
      for (const type of ['text/plain', 'text/html', 'image/svg+xml'].filter((each) => each in bundle)) {
        const words = wordsOf(type, bundle[type]);
        const missing = [...letters].filter((letter) => !words.includes(seen + letter));
        expect.soft({ code, type, missing, control: /(?!\n)\p{Cc}/u.test(words) }).toEqual({
          code,
          type,
          missing: [],
          control: false,
        });
      }
    }
  });

  it('comes back from a CSV file, as no formula', async () => {
    const csv = await run("table(unit, [odd('V'), odd('A')], { step: 0 }).toCSV()");
    const cell = (letter: string) => (odd.startsWith('=') ? `'` : '') + odd + letter;
    expect(parse(csv)).toEqual([
      ['step', 'date', 'unitClass', 'id', cell('V'), cell('A')],
      ['0', '2024-06-01 00:00:00', cell('C'), '2', '2', cell('W')],
    ]);
  });
});
