import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { build } from 'vite';
import { addTerrain, simulation } from '../../dist/engine/index.js';
import { toStored } from '../../dist/engine/views/map/codec.js';
import { scaleOfValues } from '../../dist/engine/views/map/scale.js';
import { mapSourceOf } from '../../dist/engine/views/map/geometry.js';
import { CHROMIUM } from '../support/chromium.mjs';

/** A terrain with every cell drawn: its first drawing, a new frame, and a bare fill of as many cells, in a browser. */
export async function terrain(cells) {
  if (!CHROMIUM) return { skipped: 'no Chromium' };
  const side = Math.round(Math.sqrt(cells));
  const sim = simulation({ begin: '2024-06-01', steps: 1, deltaT: '1h' });
  const values = Array.from(
    { length: side * side },
    (_, i) => Math.abs((i % side) - side / 2) - i / side + ((i * 7919) % 13) / 5,
  );
  await addTerrain(sim, { width: side, values }, { cellSize: 10 });
  const { sheet, units } = mapSourceOf(sim, ['cell']).draw({ cells: 2 * cells, shapes: 1, snap: 1 });
  const frames = ['drainageArea', 'elevation'].map((name) => {
    const { scale, values } = scaleOfValues(
      name,
      units.map((unit) => unit.attribute(name)),
    );
    return { scale, values };
  });
  const entry = fileURLToPath(new URL('maps-page.mjs', import.meta.url));
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'silent',
    build: { write: false, lib: { entry, name: 'bench', formats: ['iife'] } },
  });
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu'] });
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: output[0].code });
    return await page.evaluate((stored) => globalThis.bench.measure(stored), toStored({ sheet, frames }));
  } finally {
    await browser.close();
  }
}
