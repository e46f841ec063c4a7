import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../per-unit.js';
import { ABOUT, FIELD_OUTFLOW, HAYAMI_PAPERS } from './about.js';
import { CELERITY, earliestInflow, fitTransit, lacksRows, NEGATIVE_OUTFLOW } from './hayami.js';
import { noRows, route, shapeKernels, WAVE_PARAMS } from './hayami.js';
import { fullDischarge, levelFor, tabulateRatings } from './rating.js';

/**
 * MHYDAS's routing down the network of `RS` as a diffusive wave, after Moussa (1996), with the level in each reach.
 * Parameters: `meancel`, `meansigma`, `maxsteps`, `calibstep`, `rsbuffer`.
 */
export const hayamiReach: LibraryFunction = defineFunction({
  ...ABOUT,
  id: 'water.surf.transfer-rs.hayami',
  name: 'Hayami transfer in reaches',
  description: 'Carries the water of the fields and reaches upstream to the outlet of each reach.',
  process: 'channel transfer',
  method: 'diffusive wave, Hayami kernel',
  references: HAYAMI_PAPERS,
  unitClass: 'RS',
  params: {
    meancel: { ...CELERITY, default: 0.49 },
    ...WAVE_PARAMS,
    calibstep: { default: 0.01, above: 0, measure: 'm', description: 'The spacing of the table of levels' },
    rsbuffer: { default: 0, min: 0, measure: 'm', description: 'How far above the banks that table goes' },
  },
  attributes: {
    length: 'm',
    width: 'm',
    height: 'm',
    slope: 'm/m',
    nmanning: { measure: 's/m^(1/3)', description: 'Manning roughness' },
  },
  uses: {
    fieldOutflow: FIELD_OUTFLOW,
    interflow: { name: 'water.uz.Q.interflow', unitClass: 'SU', measure: 'm3/s', description: 'Flow through the soil' },
    baseflow: {
      name: 'water.sz-surf.Q.baseflow',
      unitClass: 'GU',
      measure: 'm3/s',
      description: 'Flow from groundwater',
    },
  },
  produces: {
    outflow: {
      name: 'water.surf.Q.downstream-rs',
      measure: 'm3/s',
      initial: 0,
      description: 'Discharge at the outlet of the reach',
    },
    level: { name: 'water.surf.H.level-rs', measure: 'm', initial: 0, description: 'Water level in the reach' },
  },
  state: () => ({ kernels: noRows(), transit: noRows(), ratings: noRows() }),

  checkConsistency(context, { length, width, height, slope, nmanning }) {
    checkAttributes(context, 'above 0', { length, width, slope, nmanning });
    checkAttributes(context, 'at least 0', { height });
    shapeKernels(context, { length, slope, nmanning });
    tabulateRatings(context, { width, height, slope, nmanning });
  },

  runStep(context, handles) {
    const { units, params, state, step, explaining, recall, warn, fail } = context;
    const { length, width, height, slope, nmanning, fieldOutflow, interflow, baseflow, outflow, level } = handles;
    if (lacksRows(state.kernels, units)) {
      shapeKernels(context, { length, slope, nmanning });
      tabulateRatings(context, handles);
    }
    fitTransit(state);
    const [hasFields, hasInterflow, hasBaseflow] = [fieldOutflow.exists, interflow.exists, baseflow.exists];

    for (const u of units) {
      let inflow = outflow.sumFrom(u);
      if (hasFields) inflow += fieldOutflow.sumFrom(u);
      if (hasInterflow) inflow += interflow.sumFrom(u);
      if (hasBaseflow) for (const g of u.to) if (g.unitClass === 'GU') inflow += baseflow.get(g);
      const Q = route(state, u, inflow);
      if (Q < 0) fail(NEGATIVE_OUTFLOW, { unit: u });
      if (explaining) {
        const first = earliestInflow(context, u, { length, slope, nmanning });
        for (const v of first < step ? u.from : []) {
          const inputs = v.unitClass === 'RS' ? [outflow] : v.unitClass === 'SU' ? [fieldOutflow, interflow] : [];
          for (const input of inputs) recall(input, v, first, step - 1);
        }
        for (const g of first < step ? u.to : []) if (g.unitClass === 'GU') recall(baseflow, g, first, step - 1);
      }
      outflow.set(u, Q);

      if (explaining) for (const attribute of [width, height]) attribute.get(u);
      if (Q > fullDischarge(state.ratings, u))
        warn(`The reach overflows at ${Q.toPrecision(3)} m3/s, so its level is too low. Raise rsbuffer.`, { unit: u });
      level.set(u, levelFor(state.ratings, u, Q, params.calibstep));
    }
  },
});
