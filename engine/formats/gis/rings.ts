import type { Geometry } from '../../landscape/geometry.js';
import { boxOf } from '../../landscape/shapes.js';

type Ring = number[][];

/** Positive if the ring runs anticlockwise. It is taken from the first corner, or large coordinates would lose it. */
function signedArea(ring: Ring): number {
  let twice = 0;
  for (let i = 2; i < ring.length; i++) {
    const [[x0, y0], [x1, y1], [x2, y2]] = [ring[0], ring[i - 1], ring[i]];
    twice += (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
  }
  return twice / 2;
}

function contains(ring: Ring, [x, y]: number[]): boolean {
  let inside = false;
  for (let i = 1; i < ring.length; i++) {
    const [[x1, y1], [x2, y2]] = [ring[i - 1], ring[i]];
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) inside = !inside;
  }
  return inside;
}

const wind = (polygon: Ring[]): Ring[] =>
  polygon.map((ring, i) => (signedArea(ring) < 0 === (i === 0) ? ring.toReversed() : ring));

/** The same shape with outer rings anticlockwise and holes clockwise, as GeoJSON asks. */
export function withGeoJsonWinding(geometry: Geometry): Geometry {
  if (geometry.type === 'Polygon') return { type: 'Polygon', coordinates: wind(geometry.coordinates) };
  return geometry.type === 'MultiPolygon'
    ? { type: 'MultiPolygon', coordinates: geometry.coordinates.map(wind) }
    : geometry;
}

/** A shapefile lists its rings in any order: outer ones clockwise, and holes the other way. */
export function toPolygons(rings: Ring[]): Ring[][] {
  for (const ring of rings) if (String(ring[0]) !== String(ring.at(-1))) ring.push([...ring[0]]);
  if (rings.length === 1) return [wind(rings)];
  const all = rings.map((ring) => ({
    area: signedArea(ring),
    box: boxOf([{ type: 'LineString', coordinates: ring }])!,
    polygon: [ring],
  }));
  const smallestFirst = all.filter(({ area }) => area <= 0).sort((a, b) => b.area - a.area);
  const placed = ({ area, box: inner, polygon: [hole] }: (typeof all)[number]): boolean => {
    if (area <= 0) return false;
    // A hole may touch its outer ring, so no single corner decides.
    const corners = [0, 1, 2].map((third) => hole[Math.floor((third * (hole.length - 1)) / 3)]);
    const outer = smallestFirst.find(
      ({ box, polygon }) =>
        box[0] <= inner[0] &&
        box[1] <= inner[1] &&
        box[2] >= inner[2] &&
        box[3] >= inner[3] &&
        corners.filter((corner) => contains(polygon[0], corner)).length >= 2,
    );
    return outer?.polygon.push(hole) !== undefined;
  };
  // A hole that lies in no polygon is an outer ring, written by a program that winds rings the wrong way.
  return all.filter((each) => !placed(each)).map(({ polygon }) => wind(polygon));
}
