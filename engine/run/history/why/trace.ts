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
interface Iteration {
  readonly unit: Unit;
  readonly loop: number;
}

interface Entry {
  readonly position: number;
  readonly iteration: Iteration | undefined;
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

const POSITIONS_PER_ITERATION = 2 ** 24;

/** What one function read and wrote in one call, in order. */
export class Trace implements LandscapeTracer, VariableTracer {
  readonly writes: Write[] = [];
  private readonly entries: Entry[] = [];
  private iteration: Iteration | undefined;
  private loops = 0;

  /** Orders what happens in a call, in the same way whichever iterations are traced: each iteration starts at a round number. */
  private position = 0;
  private writingLoop = 0;
  private isTracing = true;
  private isPaused = false;
  /** The reads that stand for whole rows. They count unless the function, knowing the subject, names its own inputs. */
  private readonly inRows = new Set<Entry>();
  private knowsSubject = false;
  private traced: { units: readonly Unit[]; copy: Unit[] } | undefined;

  /** With `setTracing`, which turns the tracing off and on, other units' iterations run at full speed once their loop has written. */
  constructor(
    private readonly target: { column: Column; unit: Unit; time: number },
    private readonly setTracing?: (on: boolean) => void,
  ) {}

  get subject(): Unit {
    return this.target.unit;
  }

  askSubject(): Unit {
    this.knowsSubject = true;
    return this.subject;
  }

  untraced(work: () => void): void {
    this.isPaused = true;
    try {
      work();
    } finally {
      this.isPaused = false;
    }
  }

  readInRow(read: () => void): void {
    const before = this.entries.length;
    read();
    for (const entry of this.entries.slice(before)) this.inRows.add(entry);
  }

  note(read: Read): void {
    if (this.isTracing && !this.isPaused)
      this.entries.push({ position: this.position++, iteration: this.iteration, read });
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
    if (this.isPaused) return;
    if (column === target.column && unit.serial === target.unit.serial && time === target.time) {
      this.writes.push({ entry: this.entries.length, position: this.position, value, stack: new Error().stack ?? '' });
    }
    this.entries.push({ position: this.position++, iteration: this.iteration, written: unit });
    this.writingLoop = this.iteration?.loop ?? 0;
  }

  /** A copy of the function's units that tells which of them a loop is at. An inner loop belongs to the outer iteration. */
  traceLoops(units: readonly Unit[]): Unit[] {
    if (this.traced?.units === units) return this.traced.copy;
    const loop = this.loop.bind(this, units);
    const copy = Object.defineProperties(units.slice(), {
      [Symbol.iterator]: { value: () => loop((unit) => unit) },
      entries: { value: () => loop((unit, i) => [i, unit]) },
      forEach: { value: (visit: (...args: unknown[]) => void) => void [...loop((unit, i) => visit(unit, i, units))] },
      map: { value: (make: (...args: unknown[]) => unknown) => [...loop((unit, i) => make(unit, i, units))] },
    });
    this.traced = { units, copy };
    return copy;
  }

  /** An object whose plain fields are noted as they are read. */
  traceFields<T>(kind: 'parameter' | 'state', object: T): T {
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
    const own = entries[entry].iteration;
    const writing = new Set(entries.filter(({ written }) => written).map(({ iteration }) => iteration?.loop));
    // In a loop that cannot be traced, the reads for a unit are taken to begin after the last write to another unit.
    const before = entries.slice(0, entry);
    const since = own ? 0 : before.findLastIndex(({ written }) => written && written.serial !== unit.serial) + 1;
    const firstWrite = entries.findIndex(({ written }) => written);
    const first = entries[firstWrite].written!;
    const nearFirst = new Set([first, ...(first.exists ? first.from : [])].map(({ serial }) => serial));
    const inputs: ReturnType<Trace['inputsOf']> = { direct: [], indirect: [] };
    before.forEach(({ iteration, read, position }, at) => {
      if (!read || (this.knowsSubject && this.inRows.has(entries[at]))) return;
      const early = at < firstWrite && read.kind !== 'random';
      const direct = iteration
        ? iteration === own || iteration.unit.serial === unit.serial
        : at >= since || read.kind === 'parameter' || (early && (read.unit ?? unit).serial === unit.serial);
      if (direct) inputs.direct.push({ read, position });
      else if (iteration ? !writing.has(iteration.loop) : early && read.unit && !nearFirst.has(read.unit.serial)) {
        inputs.indirect.push({ read, position });
      }
    });
    return inputs;
  }

  private *loop<T>(units: readonly Unit[], item: (unit: Unit, i: number) => T): Generator<T> {
    const outer = this.iteration;
    const loop = ++this.loops;
    try {
      for (let i = 0; i < units.length; i++) {
        this.iteration = outer ?? { unit: units[i], loop };
        if (!outer) this.beginIteration(this.writingLoop !== loop || units[i].serial === this.target.unit.serial);
        yield item(units[i], i);
      }
    } finally {
      this.iteration = outer;
      if (!outer) this.beginIteration(true);
    }
  }

  private beginIteration(on: boolean): void {
    this.position = (Math.floor(this.position / POSITIONS_PER_ITERATION) + 1) * POSITIONS_PER_ITERATION;
    if (!this.setTracing || on === this.isTracing) return;
    this.setTracing((this.isTracing = on));
  }
}
