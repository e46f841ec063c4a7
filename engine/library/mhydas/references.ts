export const MOUSSA_2002 =
  'Moussa R., Voltz M., Andrieux P. (2002). Effects of the spatial organization of agricultural management on the hydrological behaviour of a farmed catchment during flood events. Hydrological Processes 16, 393–412.';

export const HAYAMI_PAPERS = [
  'Moussa R. (1996). Analytical Hayami solution for the diffusive wave flood routing problem with lateral inflow. Hydrological Processes 10, 1209–1227.',
  'Moussa R., Bocquillon C. (1996). Algorithms for solving the diffusive wave flood routing equation. Hydrological Processes 10, 105–123.',
  MOUSSA_2002,
];

export const MOREL_SEYTOUX_PAPERS = [
  'Green W., Ampt G. (1911). Studies on soil physics, part I. Journal of Agricultural Science 4, 1–24.',
  'Morel-Seytoux H. (1978). Derivation of equations for variable rainfall infiltration. Water Resources Research 14, 561–568.',
  'Chahinian N., Moussa R., Andrieux P., Voltz M. (2005). Comparison of infiltration models to simulate flood events at the field scale. Journal of Hydrology 306, 191–214.',
];
