import { expect, it, onTestFinished, vi } from 'vitest';
import { simulation } from '../../engine/index.js';
import { checkMended, checkVolume } from '../../notebooks/checks.js';

function ponds() {
  const sim = simulation({ steps: 12, deltaT: '5min' });
  const [top, middle, bottom] = [1, 2, 3].map((id) =>
    sim.addUnit('pond', id, { attributes: { area: 1e4, capacity: 50 } }),
  );
  top.connectTo(middle).connectTo(bottom);
  const register = (seconds: number) =>
    sim.register({
      id: 'ponds',
      unitClass: 'pond',
      params: { seconds },
      produces: { rain: 'mm', spill: 'm3/s', q: 'm3/s', volume: { measure: 'm3', initial: 0 } },
      runStep({ units, deltaT, params }, { rain, spill, q, volume }) {
        for (const u of units) {
          const water = volume.previous(u) + 20 + spill.sumFrom(u) * deltaT;
          const excess = Math.max(0, water - 50);
          rain.set(u, 2);
          for (const flow of [spill, q]) flow.set(u, excess / params.seconds);
          volume.set(u, water - excess);
        }
      },
    });
  return { sim, bottom, register };
}

function said(check: () => void): string {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  check();
  return log.mock.lastCall![0];
}

it('does not call a mended model right while the notebook shows its old results', () => {
  const { sim, bottom, register } = ponds();
  const volume = () => bottom.series('q').values.reduce((sum, q) => sum + q * sim.deltaT, 0);
  const verdicts = () => [said(() => checkMended(sim)), said(() => checkVolume(sim, bottom, volume()))];
  register(60);
  sim.run();
  expect(verdicts()[0]).toMatch(/^✘ Not yet. spill is in/);
  register(300);
  for (const verdict of verdicts()) expect(verdict).toMatch(/^✘ .*before your last change.*reset\(\)/);
  sim.rewind(3);
  sim.run();
  for (const verdict of verdicts()) expect(verdict).toMatch(/^✘ .*before your last change/);
  sim.reset();
  sim.run();
  for (const verdict of verdicts()) expect(verdict).toMatch(/^✔ Right/);
});
