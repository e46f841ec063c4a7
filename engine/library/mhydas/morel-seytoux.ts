import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import type { AttributeReader, VariableReader } from '../../model/handles.js';
import { checkAttributes, padded } from '../per-unit.js';
import { ABOUT, FIELD_OUTFLOW, RAIN, RUNOFF } from './about.js';
import { SOIL_CELLS, split, storageSuction, type Fields, type Soils } from './ponding.js';
import { addAlong, cellsOf, isZero, lacksCells, likeCopy, linksOf, perList, rowsFor } from './rows.js';

/**
 * MHYDAS's split of the water on each `SU` into runoff and infiltration, after Morel-Seytoux (1978).
 * Parameters: `CoeffMultiKs`, `CoeffMultiThetaIni`, `resstep`.
 */
export const morelSeytoux: LibraryFunction = defineFunction({
  ...ABOUT,
  id: 'water.surf-uz.runoff-infiltration.mseytoux',
  name: 'Morel-Seytoux runoff and infiltration',
  description: 'A field takes in all its rain and run-on until it ponds; then what exceeds its capacity runs off.',
  process: 'runoff and infiltration',
  method: 'Morel-Seytoux',
  references: [
    'Green W., Ampt G. (1911). Studies on soil physics, part I. Journal of Agricultural Science 4, 1–24.',
    'Morel-Seytoux H. (1978). Derivation of equations for variable rainfall infiltration. Water Resources Research 14, 561–568.',
    'Chahinian N., Moussa R., Andrieux P., Voltz M. (2005). Comparison of infiltration models to simulate flood events at the field scale. Journal of Hydrology 306, 191–214.',
  ],
  unitClass: 'SU',
  params: {
    CoeffMultiKs: { default: 1, above: 0, measure: '-', description: 'Multiplies Ks' },
    CoeffMultiThetaIni: {
      optional: true,
      min: 0,
      measure: '-',
      description: 'Multiplies thetaini, which is then kept between thetares and thetasat',
    },
    resstep: { default: 5e-6, above: 0, measure: 'm', description: 'The resolution of the infiltrated depth' },
  },
  attributes: {
    area: 'm2',
    Ks: { measure: 'm/s', optional: true, description: 'Saturated hydraulic conductivity' },
    Hc: { measure: 'm', description: 'Capillary suction' },
    betaMS: { measure: '-', description: 'Viscous correction' },
    thetaini: { measure: 'm3/m3', description: 'Initial water content' },
    thetares: { measure: 'm3/m3', description: 'Residual water content' },
    thetasat: { measure: 'm3/m3', description: 'Water content at saturation' },
  },
  requires: { rain: RAIN },
  uses: {
    outflow: { ...FIELD_OUTFLOW, previous: true, initial: 0 },
    varyingKs: { name: 'soil.surf.hydraulic-conductivity-Ks', measure: 'm/s', description: 'Replaces the attribute' },
  },
  produces: {
    runoff: { ...RUNOFF, initial: 0 },
    infiltration: {
      name: 'water.surf.H.infiltration',
      measure: 'm',
      initial: 0,
      description: 'Infiltration in the step',
    },
  },
  state: () => ({ soils: rowsFor([], 'area', 'beta', 'Sf'), soil: new Float64Array(0) as Float64Array }),

  checkConsistency(context, handles) {
    const { area, Ks, Hc, betaMS, thetaini, thetares, thetasat, varyingKs } = handles;
    const { units, params, warn, fail } = context;
    const lacking = varyingKs.exists ? undefined : units.find((u) => !Ks.has(u));
    if (lacking) fail(`It needs the attribute Ks. Give it with unit.setAttribute('Ks', …).`, { unit: lacking });
    checkAttributes(context, 'above 0', { area, betaMS });
    checkAttributes(context, 'at least 0', { Hc, thetares, ...(!varyingKs.exists && { Ks }) });
    for (const unit of units) {
      const [residual, saturated] = [thetares.get(unit), thetasat.get(unit)];
      if (saturated < residual || saturated > 1)
        fail(`thetasat is ${saturated}. Correct it to lie between thetares (${residual}) and 1.`, { unit });
      const initial = (params.CoeffMultiThetaIni ?? 1) * thetaini.get(unit);
      if (initial >= residual && initial <= saturated) continue;
      const fault = `The initial water content, ${initial}, is not between thetares (${residual}) and thetasat (${saturated}).`;
      if (params.CoeffMultiThetaIni === undefined) fail(`${fault} Correct thetaini.`, { unit });
      warn(`${fault} The nearer of the two is used.`, { unit });
    }
    context.state.soils = measureSoils(context, handles);
    workFor(units);
  },

  runStep(context, handles) {
    const { units, params, state, explaining } = context;
    const { Ks, varyingKs, rain, outflow, runoff, infiltration } = handles;
    const { cells, upstream, fields } = workFor(units);
    if (lacksCells(state.soils.area, units)) state.soils = measureSoils(context, handles);

    rain.getAll(fields.supply);
    fields.runOn.fill(0);
    // The discharge from the fields upstream arrives one step late.
    if (outflow.exists) addAlong(upstream, outflow.previousAll(fields.outflow), fields.runOn);
    // A conductivity that varies is checked at every step, wet or not.
    const idle = !varyingKs.exists && isZero(fields.supply) && isZero(fields.runOn);
    if (!idle) {
      if (varyingKs.exists) varyingKs.getAll(fields.K);
      else Ks.getAll(fields.K);
      state.soil = padded(state.soil, fields.K.length * SOIL_CELLS);
      const { time, deltaT } = context;
      const step = { time, deltaT, KFactor: params.CoeffMultiKs, resolution: params.resstep };
      if (!split(cells, fields, state.soils, state.soil, step)) reportNegatives(context, fields);
    }
    if (explaining) nameInputs(context, handles, explaining, fields.supply[explaining.index] > 0);
    runoff.setAll(idle ? fields.zeros : fields.runoff);
    infiltration.setAll(idle ? fields.zeros : fields.infiltration);
  },
});

type Inputs = Record<'area' | 'Ks' | 'Hc' | 'betaMS' | 'thetaini' | 'thetares' | 'thetasat', AttributeReader> &
  Record<'rain' | 'outflow' | 'varyingKs', VariableReader>;

/** The links and the rows to work in, made at the check, and again if a function edits the landscape. */
const workFor = perList((units) => ({
  cells: cellsOf(units),
  upstream: linksOf(units, 'from', 'SU'),
  fields: rowsFor(units, 'K', 'outflow', 'runOn', 'supply', 'infiltration', 'runoff', 'zeros'),
}));

function measureSoils({ units, params }: Context<{ CoeffMultiThetaIni?: number }>, inputs: Inputs): Soils {
  const { area, betaMS, Hc, thetaini, thetares, thetasat } = inputs;
  const { Sf } = rowsFor(units, 'Sf');
  for (const u of units) {
    const initial = (params.CoeffMultiThetaIni ?? 1) * thetaini.get(u);
    Sf[u.index] = storageSuction(Hc.get(u), initial, thetares.get(u), thetasat.get(u));
  }
  return likeCopy({ area: area.getAll(), beta: betaMS.getAll(), Sf });
}

function reportNegatives({ units, warn, fail }: Context, { K, supply }: Fields): void {
  for (const unit of units) {
    const depth = supply[unit.index];
    if (K[unit.index] < 0) fail('The conductivity Ks is negative. Correct the function that produces it.', { unit });
    if (depth < 0) warn(`Rain and run-on add up to ${depth} m, which is negative.`, { unit });
  }
}

/** For `why`: what a field's split rests on. */
function nameInputs(
  { step, params, recall }: Context<{ CoeffMultiThetaIni?: number }>,
  inputs: Inputs,
  field: Unit,
  supplied: boolean,
): void {
  const { area, Ks, Hc, betaMS, thetaini, thetares, thetasat, rain, outflow, varyingKs } = inputs;
  const upstream = outflow.exists ? field.from.filter((v) => v.unitClass === 'SU') : [];
  for (const input of [varyingKs.exists ? varyingKs : Ks, rain]) input.get(field);
  for (const v of upstream) outflow.previous(v);
  if (upstream.length > 0) area.get(field);
  if (!supplied) return;
  // When the field ponds, and so its capacity, rests on the soil and on all the water that came before.
  for (const attribute of [Hc, betaMS, thetaini, thetares, thetasat]) attribute.get(field);
  // Reading a parameter is what lists it.
  void params.CoeffMultiThetaIni;
  if (step > 0) recall(rain, field, 0, step - 1);
  if (step > 1) for (const v of upstream) recall(outflow, v, 0, step - 2);
}
