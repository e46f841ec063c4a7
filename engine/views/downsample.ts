/** Values at ascending times, in milliseconds since 1970. NaN is a gap. */
export interface Points {
  times: number[];
  values: number[];
}

/** Cuts `length` items into at most `most` runs of nearly equal size, as [start, end) pairs. */
export function buckets(length: number, most: number): [number, number][] {
  const n = Math.min(length, most);
  return Array.from({ length: n }, (_, i) => [Math.floor((i * length) / n), Math.floor(((i + 1) * length) / n)]);
}

/** Min-max downsampling to at most `most` points: both ends, and the lowest, the highest and one gap of each bucket. */
export function downsample(points: Points, most: number): Points {
  const { times, values } = points;
  if (times.length <= most) return points;
  const perBucket = values.every(Number.isFinite) ? 2 : 3;
  const kept = new Set([0, times.length - 1]);
  for (const [start, end] of buckets(times.length, Math.floor((most - 2) / perBucket))) {
    let [low, high, gap] = [-1, -1, -1];
    for (let i = start; i < end; i++) {
      if (!Number.isFinite(values[i])) gap = i;
      else {
        if (low < 0 || values[i] < values[low]) low = i;
        if (high < 0 || values[i] >= values[high]) high = i;
      }
    }
    for (const i of [low, high, gap]) if (i >= 0) kept.add(i);
  }
  const order = [...kept].sort((a, b) => a - b);
  return { times: order.map((i) => times[i]), values: order.map((i) => values[i]) };
}

/** Downsamples the two edges of a band. Each bucket keeps its widest extent. */
export function downsampleBand(
  times: number[],
  low: number[],
  high: number[],
  most: number,
): [number[], number[], number[]] {
  if (times.length <= most) return [times, low, high];
  const stretches = buckets(times.length, Math.floor(most / 2));
  const edge = (values: number[], pick: (a: number, b: number) => number): number[] =>
    stretches.flatMap(([start, end]) => Array<number>(2).fill(values.slice(start, end).reduce((a, b) => pick(a, b))));
  return [
    stretches.flatMap(([start, end]) => [times[start], times[end - 1]]),
    edge(low, Math.min),
    edge(high, Math.max),
  ];
}
