import type { UnitEvent } from '../../../landscape/events.js';
import type { LandscapeTracer } from '../../../landscape/landscape.js';
import type { Unit } from '../../../landscape/unit.js';
import type { Value } from '../../../values.js';
import type { Column } from '../../../variables/column.js';
import type { TimedValue, VariableTracer } from '../../../variables/store.js';

/** Something that a function looked at. */
export type Read =
  | ({ kind: 'variable'; unit: Unit; column: Column; measure?: string } & TimedValue)
  | { kind: 'recall'; unit: Unit; column: Column; from: number; to: number }
  | { kind: 'attribute'; unit: Unit; name: string; value: Value }
  | { kind: 'event'; unit: Unit; event: UnitEvent }
  | { kind: 'parameter' | 'state' | 'random'; unit?: undefined; name: string; value: Value };

/** One pass of a loop over the function's units; `loop` tells the loops of one call apart. */
interface Turn {
  readonly unit: Unit;
  readonly loop: number;
}

interface Entry {
  readonly position: number;
  readonly turn: Turn | undefined;
  readonly read?: Read;
  readonly written?: Unit;
}

/** The write that is being explained. */
export interface Write {
  /** Its place among the entries. */
  readonly entry: number;
  readonly position: number;
  readonly value: Value;
  readonly stack: string;
}

const TURN_SPAN = 2 ** 24;

/** What one function read and wrote in one call, in order. */
export class Trace implements LandscapeTracer, VariableTracer {
  readonly writes: Write[] = [];
  private readonly entries: Entry[] = [];
  private turn: Turn | undefined;
  private loops = 0;

  /** Orders what happens in a call, in the same way whichever turns are traced: each turn starts at a round number. */
  private position = 0;
  private writingLoop = 0;
  private listening = true;
  private muted = false;
  /** The reads that stand for whole rows. They count unless the function, knowing the subject, names its own inputs. */
  private readonly inRows = new Set<Entry>();
  private knowsSubject = false;
  private followed: { units: readonly Unit[]; copy: Unit[] } | undefined;

  /** With `listen`, which turns the tracing off and on, other units' turns run at full speed once their loop has written. */
  constructor(
    private readonly target: { column: Column; unit: Unit; time: number },
    private readonly listen?: (on: boolean) => void,
  ) {}

  get subject(): Unit {
    return this.target.unit;
  }

  askSubject(): Unit {
    this.knowsSubject = true;
    return this.subject;
  }

  untraced(work: () => void): void {
    this.muted = true;
    try {
      work();
    } finally {
      this.muted = false;
    }
  }

  readInRow(read: () => void): void {
    const before = this.entries.length;
    read();
    for (const entry of this.entries.slice(before)) this.inRows.add(entry);
  }

  note(read: Read): void {
    if (this.listening && !this.muted) this.entries.push({ position: this.position++, turn: this.turn, read });
  }

  attribute(unit: Unit, name: string, value: Value): void {
    this.note({ kind: 'attribute', unit, name, value });
  }

  events(unit: Unit, events: readonly UnitEvent[]): void {
    for (const event of events) this.note({ kind: 'event', unit, event });
  }

  read(column: Column, unit: Unit, { time, value }: TimedValue, measure?: string): void {
    this.note({ kind: 'variable', unit, column, time, value, measure });
  }

  wrote(column: Column, unit: Unit, { time, value }: TimedValue): void {
    const { target } = this;
    if (this.muted) return;
    if (column === target.column && unit.serial === target.unit.serial && time === target.time) {
      this.writes.push({ entry: this.entries.length, position: this.position, value, stack: new Error().stack ?? '' });
    }
    this.entries.push({ position: this.position++, turn: this.turn, written: unit });
    this.writingLoop = this.turn?.loop ?? 0;
  }

  /** A copy of the function's units that tells which of them a loop is at. An inner loop belongs to the outer turn. */
  follow(units: readonly Unit[]): Unit[] {
    if (this.followed?.units === units) return this.followed.copy;
    const loop = this.loop.bind(this, units);
    const copy = Object.defineProperties(units.slice(), {
      // By this, a function finds what it has worked out for the list.
      valueOf: { value: () => units },
      [Symbol.iterator]: { value: () => loop((unit) => unit) },
      entries: { value: () => loop((unit, i) => [i, unit]) },
      forEach: { value: (visit: (...args: unknown[]) => void) => void [...loop((unit, i) => visit(unit, i, units))] },
      map: { value: (make: (...args: unknown[]) => unknown) => [...loop((unit, i) => make(unit, i, units))] },
    });
    this.followed = { units, copy };
    return copy;
  }

  /** An object whose plain fields are noted as they are read. */
  watch<T>(kind: 'parameter' | 'state', object: T): T {
    if (typeof object !== 'object' || object === null || Object.getPrototypeOf(object) !== Object.prototype)
      return object;
    return new Proxy(object as T & object, {
      get: (target, name) => {
        const value: unknown = Reflect.get(target, name);
        const plain =
          ['number', 'string', 'boolean'].includes(typeof value) || (kind === 'parameter' && Array.isArray(value));
        if (plain && typeof name === 'string') this.note({ kind, name, value: value as Value });
        return value;
      },
    });
  }

  /**
   * Sorts the reads before a write. `direct` are those made for its unit, or for all units. `indirect` are those made
   * for other units in a loop that wrote nothing, such as one that takes a mean: they may or may not have gone into it.
   */
  inputsOf({ entry }: Write): Record<'direct' | 'indirect', { read: Read; position: number }[]> {
    const { entries } = this;
    const { unit } = this.target;
    const own = entries[entry].turn;
    const writing = new Set(entries.filter(({ written }) => written).map(({ turn }) => turn?.loop));
    // Outside a loop that we can follow, a unit's share begins after the last write to another unit.
    const before = entries.slice(0, entry);
    const since = own ? 0 : before.findLastIndex(({ written }) => written && written.serial !== unit.serial) + 1;
    const firstWrite = entries.findIndex(({ written }) => written);
    const first = entries[firstWrite].written!;
    const nearFirst = new Set([first, ...(first.exists ? first.from : [])].map(({ serial }) => serial));
    const inputs: ReturnType<Trace['inputsOf']> = { direct: [], indirect: [] };
    before.forEach(({ turn, read, position }, at) => {
      if (!read || (this.knowsSubject && this.inRows.has(entries[at]))) return;
      const early = at < firstWrite && read.kind !== 'random';
      const direct = turn
        ? turn === own || turn.unit.serial === unit.serial
        : at >= since || read.kind === 'parameter' || (early && (read.unit ?? unit).serial === unit.serial);
      if (direct) inputs.direct.push({ read, position });
      else if (turn ? !writing.has(turn.loop) : early && read.unit && !nearFirst.has(read.unit.serial)) {
        inputs.indirect.push({ read, position });
      }
    });
    return inputs;
  }

  private *loop<T>(units: readonly Unit[], item: (unit: Unit, i: number) => T): Generator<T> {
    const outer = this.turn;
    const loop = ++this.loops;
    try {
      for (let i = 0; i < units.length; i++) {
        this.turn = outer ?? { unit: units[i], loop };
        if (!outer) this.beginTurn(this.writingLoop !== loop || units[i].serial === this.target.unit.serial);
        yield item(units[i], i);
      }
    } finally {
      this.turn = outer;
      if (!outer) this.beginTurn(true);
    }
  }

  private beginTurn(on: boolean): void {
    this.position = (Math.floor(this.position / TURN_SPAN) + 1) * TURN_SPAN;
    if (!this.listen || on === this.listening) return;
    this.listen((this.listening = on));
  }
}
