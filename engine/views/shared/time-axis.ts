import { range } from 'd3-array';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MONTH = 30.44 * DAY;
const INTERVALS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((n) => [n * SECOND, n * MINUTE]),
  ...[1, 2, 3, 6, 12].map((n) => n * HOUR),
  ...[1, 2, 4, 7, 14].map((n) => n * DAY),
].sort((a, b) => a - b);
const MONTH_INTERVALS = [1, 2, 3, 6, ...[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000].map((years) => years * 12)];

export interface TimeTick {
  time: number;
  label: string;
  /** The day, under a time of day, where it changes. */
  day?: string;
}

/** Round dates between two times, in UTC, about `most` of them at most. */
export function timeTicks(begin: number, end: number, most: number): TimeTick[] {
  const least = (end - begin) / most;
  const interval = INTERVALS.find((candidate) => candidate >= least);
  if (interval === undefined) return monthTicks(begin, end, least);
  return range(Math.ceil(begin / interval) * interval, end + 1, interval).map((time, i) => {
    const [day, clock] = dayAndClock(time);
    if (interval >= DAY) return { time, label: day };
    const label = clock.slice(0, interval < MINUTE ? 8 : 5);
    return i === 0 || time % DAY === 0 ? { time, label, day } : { time, label };
  });
}

function monthTicks(begin: number, end: number, least: number): TimeTick[] {
  const months = MONTH_INTERVALS.find((candidate) => candidate * MONTH >= least) ?? 120_000;
  const [first, last] = [begin, end].map((time) => new Date(time).getUTCFullYear() * 12);
  return range(Math.floor(first / months) * months, last + 12, months)
    .map((month) => new Date(0).setUTCFullYear(0, month, 1))
    .filter((time) => time >= begin && time <= end)
    .map((time) => ({ time, label: dayAndClock(time)[0].slice(0, months < 12 ? -3 : -6) }));
}

const dayAndClock = (time: number): string[] => new Date(time).toISOString().split('T');
