import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../check-attributes.js';
import { CELERITY, drainDeletedUnits, emptyTransfer, firstStepHeld, hasNewUnits } from './hayami-transfer.js';
import { prepareKernels, route, TRANSFER_PARAMS } from './hayami-transfer.js';
import { HAYAMI_PAPERS } from './references.js';
import { FIELD_OUTFLOW, RUNOFF } from './variables.js';

/**
 * MHYDAS's routing of runoff to the outlet of each `SU` as a diffusive wave, after Moussa (1996).
 * Parameters: `meancel`, `meansigma`, `maxsteps`.
 */
export const hayamiField: LibraryFunction = defineFunction({
  domain: 'hydrology',
  status: 'stable',
  id: 'water.surf.transfer-su.hayami',
  name: 'Hayami transfer on fields',
  description: 'Carries the runoff of each field to its outlet.',
  process: 'surface transfer',
  method: 'diffusive wave, Hayami kernel',
  references: HAYAMI_PAPERS,
  unitClass: 'SU',
  params: { meancel: { ...CELERITY, default: 0.045 }, ...TRANSFER_PARAMS },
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
  state: emptyTransfer,

  checkConsistency(context, { area, slope, nmanning, flowdist }) {
    checkAttributes(context, 'above 0', { area, slope, nmanning, flowdist });
    prepareKernels(context, { length: flowdist, slope, nmanning });
  },

  runStep(context, { area, slope, nmanning, flowdist, runoff, exfiltration, outflow }) {
    const { units, state, step, deltaT, explaining, recall } = context;
    const flowPath = { length: flowdist, slope, nmanning };
    if (hasNewUnits(context)) prepareKernels(context, flowPath);
    for (const field of units) {
      // The water from the fields upstream is already part of the runoff.
      let inflow = (runoff.get(field) * area.get(field)) / deltaT;
      if (exfiltration.exists) inflow += exfiltration.get(field);
      // The state holds the inflows of the earlier steps, which `recall` shows to `why`.
      if (field === explaining)
        for (const flow of [runoff, exfiltration]) recall(flow, field, firstStepHeld(state, field, step), step);
      outflow.set(field, route(context, flowPath, field, inflow));
    }
    drainDeletedUnits(context);
  },
});
