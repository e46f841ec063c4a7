/**
 * Common old datums, whose shift to WGS 84 is in neither a .prj nor the table of codes: how WKT names each, its shift
 * as PROJ takes it, and the EPSG codes that are built on it, as single codes or from first to last.
 */
const DATUMS: readonly [name: RegExp, shift: string, ...codes: (number | [number, number])[]][] = [
  [/ntf|nouvelle.triangulation/i, '-168,-60,320', 4275, [27561, 27574]],
  [/osgb.?1936/i, '446.448,-125.157,542.06,0.15,0.247,0.842,-20.489', 4277, 27700],
  [/ch1903/i, '674.374,15.056,405.346', 4149, 4150, 2056, 21781],
  [/amersfoort/i, '565.7381,50.4018,465.2904,-0.395026,0.330772,-1.876073,4.07244', 4289, 28992],
  [/hauptdreiecksnetz/i, '598.1,73.7,418.2,0.202,0.045,-2.455,6.7', 4314, [31466, 31469]],
  [/european.(datum.)?1950/i, '-87,-98,-121', 4230, [23028, 23038]],
  [/belge.1972/i, '-106.8686,52.2978,-103.7239,0.3366,-0.457,1.8422,-1.2747', 4313, 31370],
  [/tm[67]5/i, '482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15', 4299, 4300, 29902, 29903],
  [/monte.mario/i, '-104.1,-49.1,-9.9,0.971,-2.917,0.714,-11.68', 4265, 3003, 3004],
  [/north.american.(datum.)?1927/i, '-8,160,176', 4267, [26710, 26719]],
];

export function datumShiftOfCode(...given: unknown[]): string | undefined {
  const covers = (codes: number | [number, number]): boolean => {
    const [first, last = first] = [codes].flat();
    return given.some((code) => typeof code === 'number' && code >= first && code <= last);
  };
  return DATUMS.find(([, , ...codes]) => codes.some(covers))?.[1];
}

/** WKT with the shift of its datum, if it has none and one is known. */
export function withDatumShift(wkt: string): string {
  if (/TOWGS84/i.test(wkt)) return wkt;
  return wkt.replace(/DATUM\["([^"]*)",\s*SPHEROID\[[^[\]]*(\[[^\]]*\])?\]/i, (datum, name: string) => {
    const shift = DATUMS.find(([pattern]) => pattern.test(name))?.[1];
    return shift ? `${datum},TOWGS84[${shift}]` : datum;
  });
}
