/** The files from which OpenFLUID's rain function reads. */
export const RAIN_FILES = { sources: 'rainsources.xml', distribution: 'SUraindistri.dat' };

/** The parameters in which `saveDataset` keeps what FluidX cannot hold. OpenFLUID ignores them. */
export const EXTRA_PARAMS = {
  id: 'thalweg.id',
  /** One for each variable, separated by `;`. */
  measure: 'thalweg.measure',
  /** On a simulator: the recipe of a function that OpenFLUID lacks, as JSON. */
  recipe: 'thalweg.recipe',
  /** On a simulator: the attributes of a generator whose method OpenFLUID lacks, as JSON. */
  generator: 'thalweg.generator',
};
