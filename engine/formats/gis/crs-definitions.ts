import { datumShiftOfCode, withDatumShift } from './datums.js';

const LONGITUDE_LATITUDE = '+proj=longlat +datum=WGS84';
const USER_DEFINED = 32767;

type Convert = (keys: object) => { proj4: string; errors: object; conversionParameters: { x: number }; isGCS: boolean };

/** What proj4 can read, for WKT, PROJ text, an EPSG code or 'degrees'; undefined if it is none of these. */
export async function definitionOf(given: string): Promise<string | undefined> {
  const text = given.trim();
  if (/^(degrees?|wgs ?84|(urn:\S*|ogc:|https?:\S*\/)?crs:?84)$/i.test(text)) return LONGITUDE_LATITUDE;
  if (text.startsWith('+')) return text;
  if (/^[A-Z_]+\s*\[/i.test(text)) return text.length < 20_000 ? withDegrees(withDatumShift(text)) : undefined;
  // The .prj that Arc/Info writes beside a grid is a list of keywords.
  const keyword = (name: string): string | undefined =>
    new RegExp(`^ *${name} +(\\S+)`, 'im').exec(text)?.[1].toUpperCase();
  if (['WGS84', 'NAD83'].includes(keyword('Datum') ?? '')) {
    if (keyword('Projection') === 'GEOGRAPHIC' && keyword('Units') === 'DD') return LONGITUDE_LATITUDE;
    const zone = Number(keyword('Zone'));
    if (keyword('Projection') !== 'UTM' || keyword('Units') !== 'METERS' || !zone) return undefined;
    return `+proj=utm +zone=${Math.abs(zone)}${zone < 0 || Number(keyword('Yshift')) === 1e7 ? ' +south' : ''} +datum=WGS84`;
  }
  const code = Number(/^(?:\S{0,40}epsg[:/](?:[\d.]{0,9}[:/])?)? ?(\d{4,6})$/i.exec(text)?.[1]);
  if (code === 4326) return LONGITUDE_LATITUDE;
  if (!code || code === USER_DEFINED) return undefined;
  return (await fromGeoKeys({ ProjectedCSTypeGeoKey: code })) ?? fromGeoKeys({ GeographicTypeGeoKey: code });
}

/** PROJ text for the keys of a GeoTIFF; undefined if they are not understood in full. */
export async function fromGeoKeys(keys: Record<string, unknown>): Promise<string | undefined> {
  // The package's own declarations do not resolve as an ES module.
  const { toProj4: convert } = (await import('geotiff-geokeys-to-proj4')) as unknown as { toProj4: Convert };
  const code = keys.ProjectedCSTypeGeoKey as number | undefined;
  // An EPSG code is a complete definition. With the keys that repeat its measure, that would be applied twice.
  const { proj4, errors, conversionParameters, isGCS } = convert(
    code && code !== USER_DEFINED ? { ProjectedCSTypeGeoKey: code } : keys,
  );
  const factor = conversionParameters.x;
  // A projection of the user's own always comes with the geographic system that it is built on.
  if (Object.keys(errors).some((error) => error !== 'bothGCSAndPCSAreSet')) return undefined;
  if (isGCS && Math.abs(factor - 1) > 1e-9) return undefined;
  const shift = proj4.includes('+towgs84') ? undefined : datumShiftOfCode(code, keys.GeographicTypeGeoKey);
  const measure = isGCS || factor === 1 || proj4.includes('+to_meter') ? '' : ` +to_meter=${factor}`;
  // GIS files have east before north, whatever the official order of the axes.
  return proj4.replace(/ \+axis=(en|ne)u?\b/, '') + (shift ? ` +towgs84=${shift}` : '') + measure;
}

/** Whether it is longitude and latitude on WGS 84, or on a modern datum within a metre or two of it. */
export function isWgs84(definition: string): boolean {
  if (/towgs84[=[][^ \]]*[1-9]/i.test(definition)) return false;
  if (definition.startsWith('+')) {
    return /^\+proj=longlat .*(WGS84|GRS80)/.test(definition) && !/\+pm=(?!0( |$))/.test(definition);
  }
  return /^GEOGCS\[.*,\s*6378137[.,].*PRIMEM\["[^"]*",\s*0(\.0*)?[,\]].*UNIT\["deg/is.test(definition);
}

/** proj4 takes every angle for degrees, but the old French systems give theirs in grads. */
function withDegrees(wkt: string): string | undefined {
  if (!/[,\s]UNIT\["(grad|gon)/i.test(wkt)) return wkt;
  if (!/^PROJCS/i.test(wkt)) return undefined;
  return wkt
    .replace(/UNIT\["(grad|gon)[^"]*",[^,\]]+/i, 'UNIT["degree",0.0174532925199433')
    .replace(
      /(PARAMETER\["[^"]*(?:latitude|longitude|meridian|parallel|azimuth)[^"]*",)([^\]]+)/gi,
      (_, start, angle) => start + Number(angle) * 0.9,
    );
}
