import * as library from '../../../engine/library/index.js';
import { addCatchment, seriesOf, STORM } from './support.js';

const SU = { unitClass: 'SU' };
const everyMinute = (value) => seriesOf(Array.from({ length: 122 }, (_, minute) => [minute, value(minute)]));

/** Every function of the library, under its public name, in an order that runs. */
export function wholeLibrary() {
  const storm = seriesOf(STORM);
  const wave = everyMinute((minute) => 8 * Math.sin(minute / 9));
  const made = (name, ...args) => [name, library[name](...args)];
  return [
    made('gaugeRain', { 1: storm, 2: everyMinute((minute) => (minute % 7) / 3), 3: storm, 4: storm }),
    ...['morelSeytoux', 'hayamiField', 'hayamiReach'].map((name) => [name, library[name]]),
    made('fixedGenerator', 2.5, { ...SU, name: 'pet', measure: 'mm/h' }),
    made(
      'fixedGenerator',
      [
        [1, 2],
        [3, 4],
      ],
      { ...SU, name: 'grid', measure: 'm', period: '3min' },
    ),
    made('fixedGenerator', 'two words', { ...SU, name: 'crop', measure: '-' }),
    made('randomGenerator', { ...SU, name: 'noise', measure: '-', min: 0, max: 1, size: 2, identicalcells: false }),
    made('randomGenerator', { ...SU, name: 'dice', measure: '-', min: 1, max: 6, type: 'integer', seed: 3 }),
    made('seriesGenerator', storm, { ...SU, name: 'precipitation', measure: 'cm', method: 'accumulate' }),
    made('seriesGenerator', wave, { ...SU, name: 'temperature', measure: 'degC', method: 'interp', thresholdmax: 7 }),
    made('seriesGenerator', storm, { ...SU, name: 'gate', measure: 'm', method: 'hold' }),
    made('seriesGenerator', wave, { ...SU, name: 'probe', measure: 'm', method: 'inject', size: 2 }),
    made('columnsGenerator', [
      { unitClass: 'RS', name: 'weir', series: { ...storm, measure: 'm' } },
      { unitClass: 'RS', unitId: 2, name: 'weir', series: wave },
    ]),
    made('degreeDaySnow', SU),
    made('bucketSoil', { ...SU, initial: 140 }),
    made('linearReservoir', { ...SU, names: { q: 'flow' } }),
    ...Object.values(library.primitives).map((fn) => ['primitives', fn]),
  ];
}

/** Gives a simulation the landscape that all those functions need, and registers them. */
export function equip(sim, functions = wholeLibrary().map(([, fn]) => fn)) {
  addCatchment(sim);
  const upper = sim.addUnit('unitsB', 1);
  sim
    .addUnit('unitsA', 1, { attributes: { inivar1: 1.25 } })
    .connectTo(upper)
    .connectTo(sim.addUnit('unitsB', 2));
  for (const fn of functions) sim.register(fn);
  return sim;
}
