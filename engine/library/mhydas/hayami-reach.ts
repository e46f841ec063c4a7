import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import { defineFunction } from '../../model/function.js';
import type { AttributeReader, VariableReader, VariableWriter } from '../../model/handles.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../per-unit.js';
import { ABOUT, FIELD_OUTFLOW, HAYAMI_PAPERS } from './about.js';
import { CELERITY, earliestInflow, NEGATIVE_OUTFLOW } from './hayami.js';
import { shapeKernels, stillWave, transitOf, WAVE_PARAMS, type WaveContext } from './hayami.js';
import { bracketsOf, findLevels, measureSections, type Ratings } from './rating.js';
import { addAlong, cellsOf, isZero, lacksCells, linksOf, perList, rowsFor } from './rows.js';
import { route } from './transit.js';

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
    workFor(context.units);
  },

  runStep(context, handles) {
    const { units, state } = context;
    if (lacksCells(state.kernels.lengths, units)) {
      shapeKernels(context, handles);
      measureSections(context, handles);
    }
    const work = workFor(units);
    gatherSideInflows(units, handles, work);
    setOutflows(context, handles, work);
    setLevels(context, handles, work);
  },
});

/** The links and the rows to work in, made at the check, and again if a function edits the landscape. */
const workFor = perList((units) => ({
  cells: cellsOf(units),
  rows: rowsFor(units, 'inflow', 'outflow', 'level'),
  overflowing: new Int32Array(units.length),
  reaches: linksOf(units, 'from', 'RS'),
  fields: linksOf(units, 'from', 'SU'),
  onFields: undefined as Float64Array | undefined,
}));

type Reach = Record<'length' | 'width' | 'height' | 'slope' | 'nmanning', AttributeReader> &
  Record<'fieldOutflow' | 'interflow' | 'baseflow', VariableReader> &
  Record<'outflow' | 'level', VariableWriter>;

const aquifersOf = perList((units) => linksOf(units, 'to', 'GU'));

type Work = ReturnType<typeof workFor>;

/** What comes into each reach from fields and groundwater. */
function gatherSideInflows(units: readonly Unit[], { fieldOutflow, interflow, baseflow }: Reach, work: Work): void {
  const inflow = work.rows.inflow.fill(0);
  if (fieldOutflow.exists) {
    work.onFields = fieldOutflow.getAll(work.onFields);
    addAlong(work.fields, work.onFields, inflow);
  }
  if (interflow.exists) addAlong(work.fields, interflow.getAll(work.onFields), inflow);
  if (baseflow.exists) addAlong(aquifersOf(units), baseflow.getAll(), inflow);
}

function setOutflows(context: WaveContext, handles: Reach, { cells, reaches, rows }: Work): void {
  const { units, state, explaining } = context;
  const { outflow } = handles;
  const fault = route(transitOf(state), cells, reaches, rows.inflow, rows.outflow);
  if (fault >= 0) {
    // If a reach upstream has not had its turn, the engine says so best.
    for (const u of units.slice(0, fault)) outflow.set(u, rows.outflow[u.index]);
    outflow.sumFrom(units[fault]);
    context.fail(NEGATIVE_OUTFLOW, { unit: units[fault] });
  }
  if (explaining) nameInflows(context, handles, explaining);
  outflow.setAll(rows.outflow);
}

function setLevels(context: Context<object, Ratings>, handles: Reach, { cells, rows, overflowing }: Work): void {
  const { state, explaining } = context;
  const brackets = bracketsOf(state);
  rows.level.fill(0);
  const overflows = isZero(rows.outflow) ? 0 : findLevels(brackets, cells, rows.outflow, rows.level, overflowing);
  for (let i = 0; i < overflows; i++) {
    const unit = context.units[overflowing[i]];
    const Q = rows.outflow[unit.index].toPrecision(3);
    context.warn(`The reach overflows at ${Q} m3/s, so its level is too low. Raise rsbuffer.`, { unit });
  }
  if (explaining) for (const input of [handles.outflow, handles.width, handles.height]) input.get(explaining);
  handles.level.setAll(rows.level);
}

/** For `why`: the inflows of which some water leaves the reach in this step. */
function nameInflows(context: WaveContext, handles: Reach, reach: Unit): void {
  const { step, recall } = context;
  const { fieldOutflow, interflow, baseflow, outflow } = handles;
  const first = earliestInflow(context, reach, handles);
  // `recall` passes over a unit that is not of the variable's class.
  for (const v of reach.from) for (const input of [outflow, fieldOutflow, interflow]) recall(input, v, first, step);
  for (const g of reach.to) recall(baseflow, g, first, step);
}
