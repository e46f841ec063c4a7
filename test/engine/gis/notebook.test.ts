import { expect, it } from 'vitest';
import { sharedKernel } from '../../support/kernel.js';
import { fixture } from './support.js';

const kernel = sharedKernel();

it('is there in a notebook, with its types and the libraries that it loads late', async () => {
  const path = (name) => JSON.stringify(fixture(name));
  const shown = await kernel.value(
    `const sim = simulation({ begin: '2024-06-01', steps: 2, deltaT: 60 });
     await addFeatures(sim, ${path('ditches.shp')}, { unitClass: 'RS' });
     await addFeatures(sim, { type: 'FeatureCollection', features: [{ geometry: null }] }, { unitClass: 'gauge' });
     await addFeatures(sim, { type: 'Feature', properties: {}, geometry: null }, { unitClass: 'well' });
     const { outlets } = await addTerrain(sim, ${path('lambert.tif')}, { outlet: 'largest' });`,
    `Math.round(outlets[0].upstream().length + outlets[0].attribute('drainageArea'))`,
  );
  expect(String(shown)).toBe('1110');
});
