import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import { defineFunction } from '../../model/function.js';
import type { AttributeReader, VariableReader } from '../../model/handles.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../check-attributes.js';
import { CELERITY, drainDeletedUnits, emptyTransfer, firstStepHeld, hasNewUnits } from './hayami-transfer.js';
import { prepareKernels, route, TRANSFER_PARAMS, type TransferState } from './hayami-transfer.js';
import { levelCount, MAX_LEVELS, waterLevel } from './manning.js';
import { HAYAMI_PAPERS } from './references.js';
import { FIELD_OUTFLOW } from './variables.js';

/**
 * MHYDAS's routing down the network of `RS` as a diffusive wave, after Moussa (1996), with the level in each reach.
 * Parameters: `meancel`, `meansigma`, `maxsteps`, `calibstep`, `rsbuffer`.
 */
export const hayamiReach: LibraryFunction = defineFunction({
  domain: 'hydrology',
  status: 'stable',
  id: 'water.surf.transfer-rs.hayami',
  name: 'Hayami transfer in reaches',
  description: 'Carries the water of the fields and reaches upstream to the outlet of each reach.',
  process: 'channel transfer',
  method: 'diffusive wave, Hayami kernel',
  references: HAYAMI_PAPERS,
  unitClass: 'RS',
  params: {
    meancel: { ...CELERITY, default: 0.49 },
    ...TRANSFER_PARAMS,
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
  state: emptyTransfer,

  checkConsistency(context, { length, width, height, slope, nmanning }) {
    const { units, params, fail } = context;
    checkAttributes(context, 'above 0', { length, width, slope, nmanning });
    checkAttributes(context, 'at least 0', { height });
    prepareKernels(context, { length, slope, nmanning });
    for (const reach of units) {
      const levels = levelCount(height.get(reach), params.rsbuffer, params.calibstep);
      if (levels > MAX_LEVELS) fail(`Its rating curve would have ${levels} levels. Raise calibstep.`, { unit: reach });
    }
  },

  runStep(context, handles) {
    const { length, slope, nmanning, interflow, baseflow, outflow, level } = handles;
    const { units, explaining } = context;
    const flowPath = { length, slope, nmanning };
    if (hasNewUnits(context)) prepareKernels(context, flowPath);
    // As in OpenFLUID, these must have a value on every unit, linked or not. Reading them all checks that.
    if (interflow.exists) interflow.getAll();
    if (baseflow.exists) baseflow.getAll();

    for (const reach of units) {
      const inflow = inflowOf(handles, reach);
      if (reach === explaining) recallInflows(context, handles, reach);
      outflow.set(reach, route(context, flowPath, reach, inflow));
      level.set(reach, levelOf(context, handles, reach));
    }
    drainDeletedUnits(context);
  },
});

type Handles = Record<'width' | 'height' | 'slope' | 'nmanning', AttributeReader> &
  Record<'fieldOutflow' | 'interflow' | 'baseflow' | 'outflow', VariableReader>;

/** All that enters a reach in this step: from fields, from groundwater, and from the reaches upstream. */
function inflowOf({ fieldOutflow, interflow, baseflow, outflow }: Handles, reach: Unit): number {
  let inflow = fieldOutflow.exists ? fieldOutflow.sumFrom(reach) : 0;
  // The other terms are added one by one, since the order of a sum fixes its last bits.
  if (interflow.exists) for (const field of ofClass(reach.from, 'SU')) inflow += interflow.get(field);
  if (baseflow.exists) for (const aquifer of ofClass(reach.to, 'GU')) inflow += baseflow.get(aquifer);
  for (const upstream of reach.from) if (upstream.unitClass === 'RS') inflow += outflow.get(upstream);
  return inflow;
}

const ofClass = (units: readonly Unit[], name: string): Unit[] => units.filter(({ unitClass }) => unitClass === name);

/** The state holds the inflows of the earlier steps, which `recall` shows to `why`. */
function recallInflows({ state, step, recall }: Context<object, TransferState>, handles: Handles, reach: Unit): void {
  const { fieldOutflow, interflow, baseflow, outflow } = handles;
  const firstStep = firstStepHeld(state, reach, step);
  for (const unit of reach.from)
    for (const flow of [fieldOutflow, interflow, outflow]) recall(flow, unit, firstStep, step);
  for (const aquifer of reach.to) recall(baseflow, aquifer, firstStep, step);
}

/** The water level that carries a reach's outflow. A reach that overflows stays at the top of its rating curve. */
function levelOf(context: Context<{ rsbuffer: number; calibstep: number }>, handles: Handles, reach: Unit): number {
  const { outflow, width, height, slope, nmanning } = handles;
  const Q = outflow.get(reach);
  if (Q === 0) return 0;
  const { params, warn } = context;
  const channel = { width: width.get(reach), slope: slope.get(reach), roughness: nmanning.get(reach) };
  const levels = levelCount(height.get(reach), params.rsbuffer, params.calibstep);
  const h = waterLevel(channel, Q, levels, params.calibstep);
  if (h !== undefined) return h;
  warn(`The reach overflows at ${Q.toPrecision(3)} m3/s, so its level is too low. Raise rsbuffer.`, { unit: reach });
  return Math.max(0, levels - 1) * params.calibstep;
}
