import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import { defineFunction } from '../../model/function.js';
import type { AttributeReader, VariableReader, VariableWriter } from '../../model/handles.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../per-unit.js';
import { ABOUT, FIELD_OUTFLOW, HAYAMI_PAPERS } from './about.js';
import { CELERITY, earliestInflow, fitTransit, lacksRows, NEGATIVE_OUTFLOW } from './hayami.js';
import { advance, route, shapeKernels, stillWave, WAVE_PARAMS, type WaveContext } from './hayami.js';
import { bracketsOf, levelFor, measureSections, type Ratings } from './rating.js';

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
    calibstep: {
      default: 0.01,
      above: 0,
      measure: 'm',
      description: 'The spacing of the levels at which Manning is computed',
    },
    rsbuffer: { default: 0, min: 0, measure: 'm', description: 'How far above the banks the level may rise' },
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
  state: () => ({ ...stillWave(), ...({ sections: undefined, brackets: undefined } as Ratings) }),

  checkConsistency(context, { length, width, height, slope, nmanning }) {
    checkAttributes(context, 'above 0', { length, width, slope, nmanning });
    checkAttributes(context, 'at least 0', { height });
    shapeKernels(context, { length, slope, nmanning });
    measureSections(context, { width, height, slope, nmanning });
  },

  // Each pass is a function of its own, so that V8 need not compile them all again when the first water arrives.
  runStep(context, handles) {
    if (lacksRows(context.state.kernels, context.units)) {
      shapeKernels(context, handles);
      measureSections(context, handles);
    }
    fitTransit(context.state);
    setOutflows(context, handles);
    advance(context.state);
    setLevels(context, handles);
  },
});

type Reach = Record<'length' | 'width' | 'height' | 'slope' | 'nmanning', AttributeReader> &
  Record<'fieldOutflow' | 'interflow' | 'baseflow', VariableReader> &
  Record<'outflow' | 'level', VariableWriter>;

function setOutflows(context: WaveContext, handles: Reach): void {
  const { units, state, explaining, fail } = context;
  const { fieldOutflow, interflow, baseflow, outflow } = handles;
  for (const u of units) {
    let inflow = outflow.sumFrom(u);
    if (fieldOutflow.exists) inflow += fieldOutflow.sumFrom(u);
    if (interflow.exists) inflow += interflow.sumFrom(u);
    if (baseflow.exists) for (const g of u.to) if (g.unitClass === 'GU') inflow += baseflow.get(g);
    const Q = route(state, u, inflow);
    if (Q < 0) fail(NEGATIVE_OUTFLOW, { unit: u });
    if (explaining) recallInflows(context, handles, u);
    outflow.set(u, Q);
  }
}

function recallInflows(context: WaveContext, handles: Reach, reach: Unit): void {
  const { step, recall } = context;
  const { length, slope, nmanning, fieldOutflow, interflow, baseflow, outflow } = handles;
  const first = earliestInflow(context, reach, { length, slope, nmanning });
  if (first === step) return;
  for (const v of reach.from) {
    const inputs = v.unitClass === 'RS' ? [outflow] : v.unitClass === 'SU' ? [fieldOutflow, interflow] : [];
    for (const input of inputs) recall(input, v, first, step - 1);
  }
  for (const g of reach.to) if (g.unitClass === 'GU') recall(baseflow, g, first, step - 1);
}

function setLevels({ units, state, explaining, warn }: Context<object, Ratings>, handles: Reach): void {
  const { outflow, level, width, height, slope, nmanning } = handles;
  const brackets = bracketsOf(state);
  for (const u of units) {
    const Q = outflow.get(u);
    if (explaining) for (const attribute of [width, height, slope, nmanning]) attribute.get(u);
    level.set(u, Q === 0 ? 0 : levelFor(brackets, u, Q));
    if (Q > brackets.high[u.index])
      warn(`The reach overflows at ${Q.toPrecision(3)} m3/s, so its level is too low. Raise rsbuffer.`, { unit: u });
  }
}
