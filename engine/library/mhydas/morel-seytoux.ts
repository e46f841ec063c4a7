import type { Unit } from '../../landscape/unit.js';
import { defineFunction } from '../../model/function.js';
import type { AttributeReader, VariableReader } from '../../model/handles.js';
import type { LibraryFunction } from '../function.js';
import { checkAttributes } from '../check-attributes.js';
import { beforeRain, infiltrate, type Soil, type Wetting } from './infiltration.js';
import { MOREL_SEYTOUX_PAPERS } from './references.js';
import { FIELD_OUTFLOW, RAIN, RUNOFF } from './variables.js';

/**
 * MHYDAS's split of the water on each `SU` into runoff and infiltration, after Morel-Seytoux (1978).
 * Parameters: `CoeffMultiKs`, `CoeffMultiThetaIni`, `resstep`.
 */
export const morelSeytoux: LibraryFunction = defineFunction({
  domain: 'hydrology',
  status: 'stable',
  id: 'water.surf-uz.runoff-infiltration.mseytoux',
  name: 'Morel-Seytoux runoff and infiltration',
  description: 'A field takes in all its rain and run-on until it ponds; then what exceeds its capacity runs off.',
  process: 'runoff and infiltration',
  method: 'Morel-Seytoux',
  references: MOREL_SEYTOUX_PAPERS,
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
  state: () => ({ soil: [] as Wetting[] }),

  checkConsistency(context, { area, Ks, Hc, betaMS, thetaini, thetares, thetasat, varyingKs }) {
    const { units, params, warn, fail } = context;
    const withoutKs = varyingKs.exists ? undefined : units.find((u) => !Ks.has(u));
    if (withoutKs) fail(`It needs the attribute Ks. Give it with unit.setAttribute('Ks', …).`, { unit: withoutKs });
    checkAttributes(context, 'above 0', { area, betaMS });
    checkAttributes(context, 'at least 0', { Hc, thetares, ...(!varyingKs.exists && { Ks }) });
    for (const unit of units) {
      const [residual, saturated] = [thetares.get(unit), thetasat.get(unit)];
      if (saturated < residual || saturated > 1)
        fail(`thetasat is ${saturated}. Correct it to lie between thetares (${residual}) and 1.`, { unit });
      const initial = (params.CoeffMultiThetaIni ?? 1) * thetaini.get(unit);
      if (initial >= residual && initial <= saturated) continue;
      const problem = `The initial water content, ${initial}, is not between thetares (${residual}) and thetasat (${saturated}).`;
      if (params.CoeffMultiThetaIni === undefined) fail(`${problem} Correct thetaini.`, { unit });
      warn(`${problem} The nearer of the two is used.`, { unit });
    }
  },

  runStep(context, handles) {
    const { units, params, state, step, time, deltaT, explaining, recall, warn, fail } = context;
    const { area, Ks, varyingKs, rain, outflow, runoff, infiltration } = handles;
    const timeStep = { time, deltaT, resolution: params.resstep };
    for (const field of units) {
      const conductivity = params.CoeffMultiKs * (varyingKs.exists ? varyingKs.get(field) : Ks.get(field));
      if (conductivity < 0)
        fail('The conductivity Ks is negative. Correct the function that produces it.', { unit: field });

      const runOn = outflow.exists ? runOnOf(outflow, field) : 0;
      // The state holds the run-on and the rain of the earlier steps, which `recall` shows to `why`.
      if (field === explaining && step > 0) for (const upstream of field.from) recall(outflow, upstream, 0, step - 1);
      const supply = rain.get(field) + (runOn * deltaT) / area.get(field);
      if (supply < 0) warn(`Rain and run-on add up to ${supply} m, which is negative.`, { unit: field });

      let infiltrated = 0;
      if (supply !== 0) {
        const soil = soilOf(params.CoeffMultiThetaIni ?? 1, handles, field, conductivity);
        infiltrated = infiltrate(soil, wettingOf(state.soil, field), supply, timeStep);
        recall(rain, field, 0, step);
      }
      infiltration.set(field, infiltrated);
      runoff.set(field, supply - infiltrated);
    }
  },
});

/** The discharge onto a field from the fields upstream. It arrives one step late. */
function runOnOf(outflow: VariableReader, field: Unit): number {
  let runOn = 0;
  for (const upstream of field.from) if (upstream.unitClass === 'SU') runOn += outflow.previous(upstream);
  return runOn;
}

/** A field's entry in the list by `unit.index`. The list grows as needed, since units can be added during a run. */
function wettingOf(wettings: Wetting[], field: Unit): Wetting {
  while (wettings.length <= field.index) wettings.push(beforeRain());
  return wettings[field.index];
}

type SoilAttributes = Record<'Hc' | 'betaMS' | 'thetaini' | 'thetares' | 'thetasat', AttributeReader>;

function soilOf(thetaFactor: number, attributes: SoilAttributes, field: Unit, Ks: number): Soil {
  return {
    Ks,
    Hc: attributes.Hc.get(field),
    beta: attributes.betaMS.get(field),
    thetaInitial: thetaFactor * attributes.thetaini.get(field),
    thetaResidual: attributes.thetares.get(field),
    thetaSaturated: attributes.thetasat.get(field),
  };
}
