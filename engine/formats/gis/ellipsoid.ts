/** The WGS 84 ellipsoid: its equatorial radius in metres, and its eccentricity squared. */
const RADIUS = 6378137;
const E2 = 0.00669437999014;
const RADIANS = Math.PI / 180;

/** The metres in a degree of longitude and in a degree of latitude, at a latitude. */
export function degreeLengths(latitude: number): [number, number] {
  const w2 = 1 - E2 * Math.sin(latitude * RADIANS) ** 2;
  const across = (RADIUS * RADIANS) / Math.sqrt(w2);
  return [across * Math.cos(latitude * RADIANS), (across * (1 - E2)) / w2];
}

/** The square metres between two latitudes, over one degree of longitude. */
export function bandArea(south: number, north: number): number {
  const e = Math.sqrt(E2);
  const fromEquator = (latitude: number): number => {
    const sine = Math.sin(Math.max(-90, Math.min(90, latitude)) * RADIANS);
    return sine / (1 - E2 * sine ** 2) + Math.atanh(e * sine) / e;
  };
  return ((RADIUS ** 2 * (1 - E2) * RADIANS) / 2) * (fromEquator(north) - fromEquator(south));
}
