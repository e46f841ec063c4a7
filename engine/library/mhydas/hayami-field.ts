import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../per-unit.js';
import { ABOUT, FIELD_OUTFLOW, HAYAMI_PAPERS, RUNOFF } from './about.js';
import { CELERITY, earliestInflow, NEGATIVE_OUTFLOW } from './hayami.js';
import { shapeKernels, stillWave, transitOf, WAVE_PARAMS } from './hayami.js';
import { addAlong, cellsOf, isZero, lacksCells, linksOf, perList, rowsFor } from './rows.js';
import { route } from './transit.js';

/**
 * MHYDAS's routing of runoff to the outlet of each `SU` as a diffusive wave, after Moussa (1996).
 * Parameters: `meancel`, `meansigma`, `maxsteps`.
 */
export const hayamiField: LibraryFunction = defineFunction({
  ...ABOUT,
  id: 'water.surf.transfer-su.hayami',
  name: 'Hayami transfer on fields',
  description: 'Carries the runoff of each field to its outlet.',
  process: 'surface transfer',
  method: 'diffusive wave, Hayami kernel',
  references: HAYAMI_PAPERS,
  unitClass: 'SU',
  params: { meancel: { ...CELERITY, default: 0.045 }, ...WAVE_PARAMS },
  attributes: {
    area: 'm2',
    slope: 'm/m',
    nmanning: { measure: 's/m^(1/3)', description: 'Manning roughness' },
    flowdist: { measure: 'm', description: 'Distance to the unit downstream' },
  },
  requires: { runoff: RUNOFF },
  uses: {
    exfiltration: { name: 'water.uz-surf.Q.exfiltration', measure: 'm3/s', description: 'Flow out of the soil' },
  },
  produces: { outflow: { ...FIELD_OUTFLOW, initial: 0 } },
  state: stillWave,

  checkConsistency(context, { area, slope, nmanning, flowdist }) {
    checkAttributes(context, 'above 0', { area, slope, nmanning, flowdist });
    shapeKernels(context, { length: flowdist, slope, nmanning });
    workFor(context.units);
  },

  runStep(context, { area, slope, nmanning, flowdist, runoff, exfiltration, outflow }) {
    const { units, state, deltaT, explaining } = context;
    const ground = { length: flowdist, slope, nmanning };
    if (lacksCells(state.kernels.lengths, units)) shapeKernels(context, ground);
    const { cells, rows } = workFor(units);

    if (!isZero(runoff.getAll(rows.inflow))) toDischarge(rows.inflow, area.getAll(rows.area), deltaT);
    if (exfiltration.exists)
      addAlong({ sources: cells, targets: cells }, exfiltration.getAll(rows.seepage), rows.inflow);
    const fault = route(transitOf(state), cells, NO_LINKS, rows.inflow, rows.outflow);
    if (fault >= 0) context.fail(NEGATIVE_OUTFLOW, { unit: units[fault] });

    if (explaining) {
      area.get(explaining);
      const first = earliestInflow(context, explaining, ground);
      for (const input of [runoff, exfiltration]) context.recall(input, explaining, first, context.step);
    }
    outflow.setAll(rows.outflow);
  },
});

/** The links and the rows to work in, made at the check, and again if a function edits the landscape. */
const workFor = perList((units) => ({
  cells: cellsOf(units),
  rows: rowsFor(units, 'area', 'seepage', 'inflow', 'outflow'),
}));

/** The fields upstream are in the runoff already. */
const NO_LINKS = linksOf([], 'from', 'SU');

/** Turns each depth in a step into a discharge. */
function toDischarge(depths: Float64Array, areas: Float64Array, deltaT: number): void {
  for (let i = 0; i < depths.length; i++) depths[i] = (depths[i] * areas[i]) / deltaT;
}
