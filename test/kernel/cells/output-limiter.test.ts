import fc from 'fast-check';
import { expect, it } from 'vitest';
import { OutputLimiter } from '../../../kernel/cells/output-limiter.js';

function limited() {
  const seen = { stdout: '', stderr: '', displays: 0 };
  const limiter = new OutputLimiter({
    write: (stream, text) => void (seen[stream] += text),
    publish: (type) => void (seen.displays += Number(type === 'display_data')),
    readLine: () => '',
  });
  return { limiter, seen };
}

it('shows the first lines and the last, counts the rest, and leaves the other kinds their share', () => {
  const { limiter, seen } = limited();
  const lines = Array.from({ length: 60_000 }, (_, i) => `${i}\n`);
  for (const line of lines) limiter.write('stdout', line);
  limiter.write('stderr', 'dry\n');
  limiter.publish('display_data', {});
  limiter.flush();
  expect(seen).toEqual({
    stdout: [...lines.slice(0, 50_000), ...lines.slice(-20)].join(''),
    stderr: expect.stringMatching(/^A cell shows 50,000 lines .*Stop.\ndry\nLeft out: 10,000 lines, ending with:\n$/),
    displays: 1,
  });
});

it('accounts for every character, however the text is cut into writes', () => {
  const property = fc.property(fc.array(fc.integer({ min: 200_000, max: 700_000 }), { minLength: 3 }), (sizes) => {
    const { limiter, seen } = limited();
    limiter.write('stdout', '.');
    for (const size of sizes) limiter.write('stdout', '🌊'.repeat(size));
    const shown = seen.stdout.length;
    limiter.flush();
    const omitted = Number(/Left out: ([\d,]+) characters/.exec(seen.stderr)![1].replaceAll(',', ''));
    expect([shown, shown + omitted]).toEqual([999_999, sizes.reduce((sum, size) => sum + 2 * size, 1)]);
    expect(/\p{Surrogate}/u.test(seen.stdout)).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 5 });
});

it('bounds the pieces of streams that alternate, and the size of outputs', () => {
  const { limiter, seen } = limited();
  for (let i = 0; i < 2000; i++) for (const stream of ['stdout', 'stderr'] as const) limiter.write(stream, '.');
  expect(seen.stdout).toHaveLength(500);
  for (let i = 0; i < 9; i++) limiter.publish('display_data', { data: 'x'.repeat(20e6) });
  limiter.flush();
  expect([seen.displays, seen.stderr]).toEqual([3, expect.stringMatching(/Left out: 6 outputs.\n$/)]);
});

it('starts anew when the output is cleared', () => {
  const { limiter, seen } = limited();
  for (let i = 0; i < 3000; i++) for (const type of ['clear_output', 'display_data']) limiter.publish(type, {});
  limiter.flush();
  expect(seen).toEqual({ stdout: '', stderr: '', displays: 3000 });
});
