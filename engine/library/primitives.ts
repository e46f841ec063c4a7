import type { Unit } from '../landscape/unit.js';
import { defineFunction } from '../model/function.js';
import type { LibraryFunction } from './function.js';
import type { VariableReader } from '../model/handles.js';

const METADATA = {
  domain: 'examples',
  status: 'stable',
  references: [
    'Fabre J.-C. et al. (2010). OpenFLUID: a software environment for modelling fluxes in landscapes. https://hal.inrae.fr/hal-02752603',
  ],
};
const STARTS_AT_ZERO = { measure: '-', initial: 0 };

const produceA = defineFunction({
  ...METADATA,
  id: 'examples.primitives.unitsA.prod',
  description: 'Raises var1 by 2 at each step, and sets var2 to 1.5.',
  unitClass: 'unitsA',
  attributes: { inivar1: '-' },
  requires: { var3: { measure: '-', previous: true } },
  produces: { var1: STARTS_AT_ZERO, var2: STARTS_AT_ZERO },
  runStep({ units, step }, { inivar1, var1, var2 }) {
    for (const u of units) {
      var1.set(u, step === 0 ? inivar1.get(u) : var1.previous(u) + 2);
      var2.set(u, 1.5);
    }
  },
});

const updateA = defineFunction({
  ...METADATA,
  id: 'examples.primitives.unitsA.up',
  description: 'Multiplies var2 by gmult, and sets var3 to var1 + 0.3.',
  unitClass: 'unitsA',
  params: { gmult: { default: 1, measure: '-', description: 'What var2 is multiplied by' } },
  requires: { var1: '-' },
  updates: { var2: STARTS_AT_ZERO },
  produces: { var3: STARTS_AT_ZERO },
  runStep({ units, params, warn }, { var1, var2, var3 }) {
    for (const u of units) {
      if (!var2.has(u)) warn('var2 has no value to multiply, so it is set to 1.', { unit: u });
      var2.set(u, var2.has(u) ? params.gmult * var2.get(u) : 1);
      var3.set(u, var1.get(u) + 0.3);
    }
  },
});

const produceB = defineFunction({
  ...METADATA,
  id: 'examples.primitives.unitsB.prod',
  description: 'Adds up var2 and var3 of the unitsA upstream, and the previous var5 of the unitsB upstream.',
  unitClass: 'unitsB',
  uses: { var2: { unitClass: 'unitsA', measure: '-' }, var3: { unitClass: 'unitsA', measure: '-' } },
  produces: { var5: STARTS_AT_ZERO },
  runStep({ units, warn }, { var2, var3, var5 }) {
    const valueOrZero = (name: string, variable: VariableReader, unit: Unit): number => {
      if (variable.has(unit)) return variable.get(unit);
      warn(`${name} has no value, so it is left out of var5.`, { unit });
      return 0;
    };
    for (const u of units) {
      let sum = 0;
      for (const a of u.from)
        if (a.unitClass === 'unitsA') sum = sum + valueOrZero('var2', var2, a) + valueOrZero('var3', var3, a);
      for (const b of u.from) if (b.unitClass === 'unitsB') sum += var5.previous(b);
      var5.set(u, sum);
    }
  },
});

/** The three functions of OpenFLUID's Primitives example, in running order. They work on `unitsA` and `unitsB`. */
export const primitives: {
  /** Produces `var1` and `var2` on `unitsA`. */
  readonly produceA: LibraryFunction;
  /** Multiplies `var2` by the parameter `gmult`, and produces `var3`. */
  readonly updateA: LibraryFunction;
  /** Produces `var5` on `unitsB` from the units upstream. */
  readonly produceB: LibraryFunction;
} = { produceA, updateA, produceB };
