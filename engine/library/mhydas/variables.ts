/** The variables through which the MHYDAS functions are coupled, under OpenFLUID's names. */
export const RAIN = { name: 'water.atm-surf.H.rain', measure: 'm', description: 'Rain in the step' };
export const RUNOFF = { name: 'water.surf.H.runoff', measure: 'm', description: 'Runoff in the step' };
export const FIELD_OUTFLOW = {
  name: 'water.surf.Q.downstream-su',
  unitClass: 'SU',
  measure: 'm3/s',
  description: 'Discharge at the outlet of the field',
};
