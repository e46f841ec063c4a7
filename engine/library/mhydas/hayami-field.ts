import { defineFunction } from '../../model/function.js';
import type { AttributeReader, VariableReader, VariableWriter } from '../../model/handles.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../per-unit.js';
import { ABOUT, FIELD_OUTFLOW, HAYAMI_PAPERS, RUNOFF } from './about.js';
import { CELERITY, earliestInflow, fitTransit, lacksRows, NEGATIVE_OUTFLOW } from './hayami.js';
import { advance, route, shapeKernels, stillWave, WAVE_PARAMS, type Ground, type WaveContext } from './hayami.js';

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
  },

  runStep(context, handles) {
    const ground = { length: handles.flowdist, slope: handles.slope, nmanning: handles.nmanning };
    if (lacksRows(context.state.kernels, context.units)) shapeKernels(context, ground);
    fitTransit(context.state);
    setOutflows(context, handles, ground);
    advance(context.state);
  },
});

function setOutflows(
  context: WaveContext,
  handles: { area: AttributeReader; runoff: VariableReader; exfiltration: VariableReader; outflow: VariableWriter },
  ground: Ground,
): void {
  const { units, state, step, deltaT, explaining, recall, fail } = context;
  const { area, runoff, exfiltration, outflow } = handles;
  for (const u of units) {
    // The fields upstream are in the runoff already.
    const inflow = (runoff.get(u) * area.get(u)) / deltaT + (exfiltration.exists ? exfiltration.get(u) : 0);
    const Q = route(state, u, inflow);
    if (Q < 0) fail(NEGATIVE_OUTFLOW, { unit: u });
    if (explaining) {
      const first = earliestInflow(context, u, ground);
      if (first < step) for (const input of [runoff, exfiltration]) recall(input, u, first, step - 1);
    }
    outflow.set(u, Q);
  }
}
