import { grownIntegers } from '../arrays.js';

/** Which end of its links a unit is: the one they leave, or the one they reach. */
export const LEAVING = 0;
export const REACHING = 1;
export type End = typeof LEAVING | typeof REACHING;

/** Neighbours in compressed rows: those of unit `s` are `items[starts[s]]` up to `items[starts[s + 1]]`. */
export interface Rows {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

// A record is: the unit at each end, the next older link at each end, and whether the link stands.
const NEXT = 2;
const STANDS = 4;
const SIZE = 5;

/**
 * Directed links between units, known by their serials. A removed link keeps its record, so that putting it back
 * restores the order of creation, on which sums depend. Links are numbered from 1, and 0 ends a chain.
 */
export class Links {
  private records: Int32Array = new Int32Array(SIZE);
  private newest: Int32Array = new Int32Array(0);
  private total = 0;
  /** Rises with each change. */
  version = 0;

  /** The number that the next link will get. */
  get next(): number {
    return this.total + 1;
  }

  add(source: number, target: number): void {
    const at = this.next * SIZE;
    const records = (this.records = grownIntegers(this.records, at + SIZE));
    const newest = (this.newest = grownIntegers(this.newest, 2 * Math.max(source, target) + 2));
    const link = ++this.total;
    this.version++;
    records[at + LEAVING] = source;
    records[at + REACHING] = target;
    records[at + NEXT + LEAVING] = newest[2 * source + LEAVING];
    records[at + NEXT + REACHING] = newest[2 * target + REACHING];
    records[at + STANDS] = 1;
    newest[2 * source + LEAVING] = newest[2 * target + REACHING] = link;
  }

  setStanding(link: number, stands: boolean): void {
    this.version++;
    if (link <= this.total) this.records[link * SIZE + STANDS] = Number(stands);
  }

  stands(link: number): boolean {
    return this.records[link * SIZE + STANDS] === 1;
  }

  /** The standing links (or with `stands` 0, the others) at one end of which a unit is, oldest first. */
  of(serial: number, end: End, stands = 1): number[] {
    const links: number[] = [];
    for (let link = this.newest[2 * serial + end]; link > 0; link = this.records[link * SIZE + NEXT + end]) {
      if (this.records[link * SIZE + STANDS] === stands) links.push(link);
    }
    return links.reverse();
  }

  /** The oldest standing link from one unit to another. It takes the time of the end that has fewer links. */
  oldestBetween(source: number, target: number): number | undefined {
    const { records, newest } = this;
    let [leaving, reaching] = [newest[2 * source + LEAVING], newest[2 * target + REACHING]];
    while (leaving > 0 && reaching > 0) {
      leaving = records[leaving * SIZE + NEXT + LEAVING];
      reaching = records[reaching * SIZE + NEXT + REACHING];
    }
    return leaving > 0
      ? this.of(target, REACHING).find((link) => this.across(link, REACHING) === source)
      : this.of(source, LEAVING).find((link) => this.across(link, LEAVING) === target);
  }

  /** The unit across a link from the one at `end`. */
  across(link: number, end: End): number {
    return this.records[link * SIZE + 1 - end];
  }

  /** For each of `size` units at `end`, `item` of its neighbours; a negative item is left out. */
  compress(size: number, end: End, item: (neighbour: number, own: number) => number): Rows {
    const { records, total } = this;
    const starts = new Int32Array(size + 2);
    const found = new Int32Array(total + 1);
    for (let link = 1; link <= total; link++) {
      const own = records[link * SIZE + end];
      found[link] = records[link * SIZE + STANDS] ? item(records[link * SIZE + 1 - end], own) : -1;
      if (found[link] >= 0) starts[own + 2]++;
    }
    for (let serial = 2; serial < size + 2; serial++) starts[serial] += starts[serial - 1];
    const items = new Int32Array(starts[size + 1]);
    for (let link = 1; link <= total; link++) {
      if (found[link] >= 0) items[starts[records[link * SIZE + end] + 1]++] = found[link];
    }
    return { starts: starts.subarray(0, size + 1), items };
  }

  copy(): Links {
    const copy = new Links();
    copy.records = this.records.slice(0, this.next * SIZE);
    copy.newest = this.newest.slice();
    copy.total = this.total;
    copy.version = this.version;
    return copy;
  }
}
