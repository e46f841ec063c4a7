import { describe, expect, it } from 'vitest';
import { diagram } from '../../../engine/views/index.js';
import { empty, ran, twoFields } from './landscapes.js';
import { bundles, readSvg, SCRIPT } from './shown.js';

function drawn(sim) {
  const [bundle] = bundles(() => diagram(sim));
  const view = bundle['application/vnd.thalweg.diagram.v1+json'];
  const name = (at) => view.boxes[at].lines[0];
  const describe = ({ from, to, label }) => `${name(from)} > ${name(to)}${label ? `: ${label.text}` : ''}`;
  const red = view.arrows.filter(({ color }) => color === '#e04545').map(describe);
  return {
    view,
    arrows: view.arrows.map(describe),
    red,
    svg: readSvg(bundle['image/svg+xml']),
    text: bundle['text/plain'],
  };
}

describe('diagram', () => {
  it('joins functions through their variables, with the measures, and changes no result', () => {
    const sim = twoFields();
    const { view, arrows, text } = drawn(sim);
    expect(arrows).toEqual([
      '1. storm SU > rain (mm)',
      'rain (mm) > 2. reservoir SU: mm → m',
      '2. reservoir SU > q (m3/s)',
      '2. reservoir SU > storage (m3)',
    ]);
    expect(view.faults).toEqual([]);
    expect(text).toContain('2. reservoir SU, on SU, reads area (m2)\n   ← rain (mm), mm → m');
    const overlap = (a, b) =>
      Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
    for (const box of view.boxes) expect(view.boxes.filter((other) => overlap(box, other))).toEqual([box]);
    expect(ran(sim).fingerprint()).toBe(ran(twoFields()).fingerprint());
  });

  it('marks each fault on its function and its arrow, and no other', () => {
    const sim = twoFields();
    const declared = { requires: { q: 'kg', slope: '', rain: 'mm' }, uses: { wind: '' }, updates: { storage: 'm3' } };
    sim.register({ id: 'erosion', unitClass: 'SU', ...declared, runStep() {} });
    const { view, red, arrows } = drawn(sim);
    expect(red).toEqual(['q (m3/s) > 3. erosion: m3/s ≠ kg', 'slope > 3. erosion']);
    expect(arrows).toEqual(
      expect.arrayContaining(['wind > 3. erosion: if present', '3. erosion > storage (m3): updates']),
    );
    expect(view.boxes.flatMap(({ faults, lines }) => (faults ? [[lines[0], faults]] : []))).toEqual([
      ['3. erosion', '1, 2'],
    ]);
    expect(view.faults.map(({ message }) => message)).toEqual(sim.check().map(({ message }) => message));
  });

  it("draws an empty model, keeps users' text as text, and refuses what is no simulation", () => {
    const sim = empty();
    expect(drawn(sim).text).toContain('The model has no function');
    sim.register({ id: SCRIPT, runStep() {} });
    expect([...drawn(sim).svg.tags].sort()).toEqual(['g', 'rect', 'svg', 'text']);
    expect(() => diagram('sim' as never)).toThrow(/takes a simulation/);
  });
});
