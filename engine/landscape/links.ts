import { firstWhere, grownIntegers } from '../arrays.js';

/** Which links of a unit are meant: those that leave it, or those that reach it. */
export const OUTGOING = 0;
export const INCOMING = 1;
export type Direction = typeof OUTGOING | typeof INCOMING;

/** Adjacency lists in compressed sparse row form: the neighbours of unit `s` are `items[starts[s]]` up to `items[starts[s + 1]]`. */
export interface AdjacencyLists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

// A record is: the unit at each end, the next older link at each end, and whether the link is active.
const NEXT = 2;
const ACTIVE = 4;
const RECORD_SIZE = 5;
/** Fewer removed links than this are not worth leaving out of a search. */
const MIN_REMOVED = 64;

/** A copy of the links that leaves out removed ones. `numbers[i]` is the original number of its link `i + 1`. */
interface Compacted {
  readonly links: Links;
  readonly numbers: number[];
}

/**
 * Directed links between units, known by their serials. A removed link keeps its record, so that putting it back
 * restores the order of creation, on which sums depend. Links are numbered from 1, and 0 ends a chain.
 */
export class Links {
  private records: Int32Array = new Int32Array(RECORD_SIZE);
  private newest: Int32Array = new Int32Array(0);
  private total = 0;
  private activeCount = 0;
  /** Searched instead of the records once most links are removed, so that rewiring at each step does not slow a run down. */
  private compacted: Compacted | undefined = undefined;
  /** Rises with each change. */
  version = 0;

  /** The number that the next link will get. */
  get next(): number {
    return this.total + 1;
  }

  add(source: number, target: number): void {
    const compacted = this.takeCompacted();
    const at = this.next * RECORD_SIZE;
    const records = (this.records = grownIntegers(this.records, at + RECORD_SIZE));
    const newest = (this.newest = grownIntegers(this.newest, 2 * Math.max(source, target) + 2));
    const link = ++this.total;
    this.version++;
    records[at + OUTGOING] = source;
    records[at + INCOMING] = target;
    records[at + NEXT + OUTGOING] = newest[2 * source + OUTGOING];
    records[at + NEXT + INCOMING] = newest[2 * target + INCOMING];
    records[at + ACTIVE] = 1;
    newest[2 * source + OUTGOING] = newest[2 * target + INCOMING] = link;
    this.activeCount++;
    compacted?.links.add(source, target);
    compacted?.numbers.push(link);
    this.compacted = compacted;
  }

  setActive(link: number, active: boolean): void {
    this.version++;
    if (link > this.total || this.isActive(link) === active) return;
    const compacted = this.takeCompacted();
    this.records[link * RECORD_SIZE + ACTIVE] = Number(active);
    this.activeCount += active ? 1 : -1;
    if (!compacted) return;
    const { links, numbers } = compacted;
    const position = firstWhere(0, numbers.length, (i) => numbers[i] >= link);
    // A link that the copy left out is back, so the copy is no longer of use.
    if (numbers[position] !== link) return;
    links.setActive(position + 1, active);
    this.compacted = compacted;
  }

  isActive(link: number): boolean {
    return this.records[link * RECORD_SIZE + ACTIVE] === 1;
  }

  /** The active links (or, with `active` 0, the inactive ones) of a unit in one direction, oldest first. */
  of(serial: number, direction: Direction, active = 1): number[] {
    const { compacted } = this;
    if (compacted && active) return compacted.links.of(serial, direction).map((link) => compacted.numbers[link - 1]);
    const links: number[] = [];
    for (
      let link = this.newest[2 * serial + direction];
      link > 0;
      link = this.records[link * RECORD_SIZE + NEXT + direction]
    ) {
      if (this.records[link * RECORD_SIZE + ACTIVE] === active) links.push(link);
    }
    return links.reverse();
  }

  /** The oldest active link from one unit to another. It searches from the unit that has fewer links. */
  oldestBetween(source: number, target: number): number | undefined {
    const { records, newest } = this.compact();
    let [leaving, reaching] = [newest[2 * source + OUTGOING], newest[2 * target + INCOMING]];
    while (leaving > 0 && reaching > 0) {
      leaving = records[leaving * RECORD_SIZE + NEXT + OUTGOING];
      reaching = records[reaching * RECORD_SIZE + NEXT + INCOMING];
    }
    return leaving > 0
      ? this.of(target, INCOMING).find((link) => this.otherEnd(link, INCOMING) === source)
      : this.of(source, OUTGOING).find((link) => this.otherEnd(link, OUTGOING) === target);
  }

  /** The unit at the other end of a link. */
  otherEnd(link: number, direction: Direction): number {
    return this.records[link * RECORD_SIZE + 1 - direction];
  }

  /** The adjacency lists of `size` units. `item` gives the entry for each neighbour, or a negative number to leave it out. */
  compress(size: number, direction: Direction, item: (neighbour: number, own: number) => number): AdjacencyLists {
    const { records, total } = this.compact();
    const starts = new Int32Array(size + 2);
    const found = new Int32Array(total + 1);
    for (let link = 1; link <= total; link++) {
      const own = records[link * RECORD_SIZE + direction];
      found[link] = records[link * RECORD_SIZE + ACTIVE] ? item(records[link * RECORD_SIZE + 1 - direction], own) : -1;
      if (found[link] >= 0) starts[own + 2]++;
    }
    for (let serial = 2; serial < size + 2; serial++) starts[serial] += starts[serial - 1];
    const items = new Int32Array(starts[size + 1]);
    for (let link = 1; link <= total; link++) {
      if (found[link] >= 0) items[starts[records[link * RECORD_SIZE + direction] + 1]++] = found[link];
    }
    return { starts: starts.subarray(0, size + 1), items };
  }

  copy(): Links {
    const copy = new Links();
    copy.records = this.records.slice(0, this.next * RECORD_SIZE);
    copy.newest = this.newest.slice();
    copy.total = this.total;
    copy.activeCount = this.activeCount;
    copy.version = this.version;
    return copy;
  }

  /** The links to search: these, or a copy without most of the removed ones, which is made again when it is due. */
  private compact(): Links {
    const { links: current = this, numbers: currentNumbers } = this.compacted ?? {};
    // Making a copy takes time for each link and for each unit.
    if (current.total - this.activeCount < MIN_REMOVED + this.activeCount + this.newest.length / 8) return current;
    const [links, numbers] = [new Links(), [] as number[]];
    for (let link = 1; link <= current.total; link++) {
      if (!current.isActive(link)) continue;
      links.add(current.otherEnd(link, INCOMING), current.otherEnd(link, OUTGOING));
      numbers.push(currentNumbers?.[link - 1] ?? link);
    }
    this.compacted = { links, numbers };
    return links;
  }

  /** Detaches the copy during an edit, so that an interrupt cannot leave one that is out of date. */
  private takeCompacted(): Compacted | undefined {
    const { compacted } = this;
    this.compacted = undefined;
    return compacted;
  }
}
