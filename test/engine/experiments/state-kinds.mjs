// Functions as users write them. Each maker is a cell: calling it again makes its classes and constants anew.
// They lie here since Node must load them as they are, for workers to receive their text.

/** A function that gives each SU the variable x. */
const giving = (compute, more) => ({
  id: 'tank',
  unitClass: 'SU',
  params: { unused: 0 },
  produces: { x: '' },
  runStep(context, { x }) {
    for (const u of context.units) x.set(u, compute(context.state, context, u));
  },
  ...more,
});

const doses = ({ events }, u) => events(u).reduce((sum, event) => sum + event.number('dose'), 0);

/** Each must end on the bits of a straight run, with no warning. */
export const EXACT = {
  'an arrow function as a field'() {
    class Tank {
      level = 0;
      fill = (x) => {
        this.level += x;
      };
    }
    return giving(({ tank }) => (tank.fill(1), tank.level), { state: () => ({ tank: new Tank() }) });
  },
  'a class as the state'() {
    class Tank {
      level = 0;
      fill = (x) => (this.level += x);
    }
    return giving((tank) => tank.fill(1), { state: () => new Tank() });
  },
  'a bound method'() {
    class Tank {
      level = 0;
      constructor() {
        this.fill = this.fill.bind(this);
      }
      fill(x) {
        return (this.level += x);
      }
    }
    return giving(({ tank: { fill } }) => fill(1), { state: () => ({ tank: new Tank() }) });
  },
  'a getter': () =>
    giving((state) => (state.level++, state.double), {
      state: () => ({
        level: 0,
        get double() {
          return 2 * this.level;
        },
      }),
    }),
  'a getter and a setter on a closure': () =>
    giving(({ store }) => (store.level += 2), {
      state() {
        let level = 0;
        return {
          store: {
            get level() {
              return level;
            },
            set level(value) {
              level = value;
            },
          },
        };
      },
    }),
  'a closure over a counter': () =>
    giving((state) => state.next(), {
      state() {
        let n = 0;
        return { next: () => ++n };
      },
    }),
  'a closure as the state': () =>
    giving((next) => next(), {
      state() {
        let n = 0;
        return () => ++n;
      },
    }),
  'a closure over the state itself': () =>
    giving((state) => (state.add(2), state.level), {
      state() {
        const state = { level: 0, add: (x) => (state.level += x) };
        return state;
      },
    }),
  'a closure over a list, made in mid-run': () =>
    giving(
      (state, { step }) => {
        if (step === 2) {
          const list = [];
          state.push = (x) => list.push(x);
        }
        return state.push?.(step) ?? 0;
      },
      { state: () => ({}) },
    ),
  'a closure over the context and the handles of its set-up': () =>
    giving(({ next }, _, u) => next(u), {
      state: () => ({}),
      initializeRun(context, { x }) {
        const { random } = context;
        context.state.next = (u) => (x.has(u, context.step - 1) ? x.previous(u) : 0) + random() + context.random();
      },
    }),
  'a handle in the state': () =>
    giving(({ x }, { step }, u) => 1 + (x.has(u, step - 1) ? x.previous(u) : 0), {
      state: () => ({}),
      initializeRun: ({ state }, { x }) => void (state.x = x),
    }),
  'a class declared in state': () =>
    giving(({ counter }) => counter.next(), {
      state() {
        let n = 0;
        class Counter {
          next() {
            return ++n;
          }
        }
        return { counter: new Counter() };
      },
    }),
  'a constant of another cell'() {
    const VINE = { kc: 0.7 };
    return giving((state) => (state.sum += state.crop === VINE ? 1 : 100), { state: () => ({ crop: VINE, sum: 0 }) });
  },
  'constants that take turns, also as keys'() {
    const CROPS = [{ kc: 1 }, { kc: 1 }, { kc: 3 }];
    return giving(
      (state) => {
        state.crop = CROPS[(CROPS.indexOf(state.crop) + 1) % 3];
        state.days.set(state.crop, (state.days.get(state.crop) ?? 0) + 1);
        return 10 * state.days.size + CROPS.indexOf(state.crop) + 100 * state.days.get(state.crop);
      },
      { state: () => ({ crop: CROPS[0], days: new Map() }) },
    );
  },
  'a helper chosen by the run'() {
    const [slow, fast] = [(x) => x + 1, (x) => 2 * x];
    return giving(
      (state, { step }) => (
        (state.law = step < 2 ? slow : state.law === slow ? fast : state.law),
        (state.level = state.law(state.level))
      ),
      {
        state: () => ({ law: slow, level: 0 }),
      },
    );
  },
  'an outside object as the state'() {
    const INITIAL = { level: 0, past: [] };
    return giving((state) => (state.past.push(1), (state.level += state.past.length)), { state: () => INITIAL });
  },
  'an outside list in the state'() {
    const INITIAL = { past: [] };
    return giving(({ past }) => past.push(1), { state: () => ({ ...INITIAL }) });
  },
  'subclasses of built-ins'() {
    class Queue extends Array {
      total = 0;
      add(x) {
        this.push(x);
        return (this.total += this.length);
      }
    }
    class Tally extends Map {
      calls = 0;
      bump(key) {
        return this.set(key, (this.get(key) ?? 0) + ++this.calls).get(key);
      }
    }
    class Ring extends Float64Array {
      head = 0;
    }
    return giving(({ queue, tally, ring }) => queue.add(1) + tally.bump('a') + (ring[ring.head++ % 3] += ring.head), {
      state: () => ({ queue: new Queue(), tally: new Tally(), ring: new Ring(3) }),
    });
  },
  'a field on a long array': () =>
    giving(({ ring }) => (ring[ring.head++] = ring.head), {
      state: () => ({ ring: Object.assign(new Float64Array(5000), { head: 0 }) }),
    }),
  'hidden fields, symbols, holes and a pattern in use'() {
    const KEY = Symbol('key');
    return giving(
      (state, { step }) => {
        state.sparse[2 * step] = 1;
        state.pattern.exec('aaaaaaaaaaaa');
        return ++state[KEY] + ++state.hidden + Object.keys(state.sparse).length + state.pattern.lastIndex;
      },
      {
        state: () =>
          Object.defineProperty({ [KEY]: 0, sparse: [], pattern: /a/g }, 'hidden', { value: 0, writable: true }),
      },
    );
  },
  'symbols as its modes'() {
    const [WET, DRY] = [Symbol('wet'), Symbol('dry')];
    return giving((state, { step }) => (step === 1 && (state.mode = WET), Number(state.mode === WET)), {
      state: () => ({ mode: DRY }),
    });
  },
  'a part that is frozen in mid-run': () =>
    giving(({ part }, { step }) => (step < 5 ? ++part.n : Object.freeze(part).n), {
      state: () => ({ part: { n: 0 } }),
    }),
  'outside rows that it changes'() {
    const ROWS = [{ level: 0 }];
    return giving(({ rows }) => ++rows[0].level, { state: () => ({ rows: [...ROWS] }) });
  },
  'a row of a large outside table'() {
    const TABLE = Array.from({ length: 2000 }, (_, depth) => ({ depth }));
    return giving((state) => (state.row = TABLE[TABLE.indexOf(state.row) + 1]).depth, {
      state: () => ({}),
      initializeRun: ({ state }) => void (state.row = TABLE[1500]),
    });
  },
  'its state kept in this too': () =>
    giving(undefined, {
      state: () => ({ level: 0 }),
      initializeRun({ state }) {
        this.own = state;
      },
      runStep({ units }, { x }) {
        for (const u of units) x.set(u, ++this.own.level);
      },
    }),
  'holes in a list': () =>
    giving(({ list }, { step }) => ((list[2 * step] = 1), list.reduce((n) => n + 1, 0)), {
      state: () => ({ list: [] }),
    }),
  'a part that refers to the whole': () =>
    giving((state) => (state.part.whole.level++, state.level), {
      state() {
        const state = { level: 0, part: {} };
        state.part.whole = state;
        return state;
      },
    }),
  'an instance made in mid-run'() {
    class Pond {
      level = 0;
      fill() {
        return ++this.level;
      }
    }
    return giving(
      (state, { step }) => (
        step === 2 && (state.pond = new Pond()),
        state.pond instanceof Pond ? state.pond.fill() : -1
      ),
      {
        state: () => ({ pond: undefined }),
      },
    );
  },
  'a deleted field': () =>
    giving((state, { step }) => (step === 2 && delete state.dose, state.dose ?? -1), { state: () => ({ dose: 50 }) }),
  'a number set to null': () =>
    giving((state, { step }) => (step === 2 && (state.dose = null), state.dose ?? -1), { state: () => ({ dose: 50 }) }),
  'addEvent in initializeRun': () =>
    giving((_, context, u) => doses(context, u), {
      initializeRun: ({ units, date }) => units[0].addEvent(new Date(+date + 6 * 3600e3), { dose: 50 }),
    }),
  'addEvent in checkConsistency': () =>
    giving((_, context, u) => doses(context, u), {
      checkConsistency: ({ units }) => units[0].addEvent('2024-06-01 06:00', { dose: 50 }),
    }),
  'addUnit in initializeRun': () =>
    giving((state, { landscape }) => (state.sum += state.found + landscape.unitCount() + state.pond.to.length), {
      state: () => ({ sum: 0 }),
      initializeRun({ landscape, units, state }) {
        state.found = landscape.unitCount();
        state.pond = landscape.addUnit('pond', 1);
        state.pond.connectTo(units[0]);
      },
    }),
  'nextRun in three hours': () => giving((_, { nextRun, step }) => (nextRun('3h'), step)),
  'nextRun never': () => giving((_, { nextRun, step }) => (nextRun('never'), step)),
  'nextRun in initializeRun': () => giving((_, { step }) => step, { initializeRun: ({ nextRun }) => nextRun('6h') }),
  'random in initializeRun': () =>
    giving((state) => state.draw, {
      state: () => ({}),
      initializeRun: ({ state, random }) => void (state.draw = random()),
    }),
  'random in checkConsistency': () =>
    giving((state) => state.draw, {
      state: () => ({}),
      checkConsistency: ({ state, random }) => void (state.draw = random()),
    }),
  'the date of the set-up': () =>
    giving((state, { time }) => time - state.begun, {
      state: () => ({}),
      initializeRun: ({ state, time }) => void (state.begun = time),
    }),
  'a table that the set-up keeps in this'() {
    return new (class {
      id = 'tank';
      unitClass = 'SU';
      params = { unused: 0 };
      produces = { x: '' };
      initializeRun() {
        this.table = [3, 1, 4];
      }
      runStep({ units, step }, { x }) {
        for (const u of units) x.set(u, this.table[step % 3]);
      }
    })();
  },
  'a cache and a log outside'() {
    const [cache, log] = [new Map(), []];
    const root = (n) => (cache.has(n) || cache.set(n, Math.sqrt(n)), cache.get(n));
    return giving((_, { step }) => (log.push(step), root(step)));
  },
};

/** Each keeps its memory outside its state, under the name that a warning must give. */
export const OUTSIDE = {
  count() {
    let count = 0;
    return giving(() => ++count);
  },
  box() {
    const box = { level: 0 };
    return giving(() => (box.level += 1));
  },
  'this.#level': () =>
    new (class {
      id = 'tank';
      unitClass = 'SU';
      produces = { x: '' };
      #level = 0;
      runStep({ units }, { x }) {
        for (const u of units) x.set(u, ++this.#level);
      }
    })(),
  'this.level': () =>
    new (class {
      id = 'tank';
      unitClass = 'SU';
      params = { unused: 0 };
      produces = { x: '' };
      level = 0;
      runStep({ units }, { x }) {
        for (const u of units) x.set(u, ++this.level);
      }
    })(),
};

export const collectX = (sim) => sim.unit('SU', 1).series('x');
