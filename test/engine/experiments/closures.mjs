// A plain module, whose functions reach for all kinds of things around them.
import * as path from 'node:path';
import { basename } from 'node:path';
import * as d3 from 'd3-array';
import { mean } from 'd3-array';
import proj4 from 'proj4';
import { thalweg } from './support.mjs';

const { nse, ThalwegError } = thalweg;
const GAIN = 3;
const KEY = Symbol('key');
const table = Object.freeze({
  rows: Object.freeze([1, 2]),
  when: new Date(5),
  by: new Map([['a', new Set([4])]]),
  [KEY]: 9,
});
const numbers = Float64Array.of(1, 2, 3);
const tail = numbers.subarray(1);
const sparse = Object.assign(new Array(4), { 2: 7, note: 1 });
let calls = 0;
const seen = [];
const memo = {};

const count = () => ++calls;
const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
const scaler = (factor) => (x) => x * factor;
const [twice, thrice] = [scaler(2), scaler(3)];

function counter() {
  let n = 10;
  return { add: () => n++, read: () => n };
}
const shared = counter();

class Store {
  static made = 0;
  static {
    Store.made += 100;
  }
  constructor(size) {
    this.size = size;
    Store.made++;
  }
  get half() {
    return this.size / 2;
  }
  drain() {
    return this.half * GAIN;
  }
  *[Symbol.iterator]() {
    yield this.size;
  }
}
class Leaky extends Store {
  leak = () => this.size + 1;
  drain() {
    return super.drain() + this.leak();
  }
}
Store.prototype.patched = () => 5;
const leaky = new Leaky(8);
const bound = leaky.drain.bind(leaky);

class Secret {
  #value = 4;
  read() {
    return this.#value;
  }
}
function Old(x) {
  this.x = x;
}
Old.prototype = {
  get: function () {
    return this.x;
  },
};
const old = new Old(6);
const flow = { times: [new Date(0), new Date(1000)], values: [1, 2] };
const score = nse(flow, flow);

/** Each gives the same in every member as it does here at its first call. */
export const SERIALIZABLE = {
  constants: () => GAIN + table.rows[1] + +table.when + [...table.by.get('a')][0] + table[KEY],
  helpers: () => [fib(10), twice(1), thrice(1)],
  classes: () => [leaky.drain(), bound(), leaky instanceof Store, [...leaky], new Leaky(2).patched(), Store.made],
  others: () => [new Secret().read(), old.get(), old instanceof Old, Object.keys(sparse), sparse.length],
  views: () => [(numbers[1] += 5), tail[0]],
  variables: () => [count(), count(), calls, shared.add(), shared.read()],
  leftovers: () => [seen.push(1), Object.keys(memo).length, (memo.a = 1)],
  imports: () => [mean([1, 3]), d3.max([1, 3]), basename('a/b'), path.extname('a.b'), proj4('EPSG:3857', [3, 43])],
  thalweg: () => [nse(flow, flow).pairs, score + score.pairs, new ThalwegError('a', 'b').code],
};

const pending = Promise.resolve(1);
const settings = { deep: [{ cache: new WeakMap() }] };
const secret = new Secret();
const lookUp = () => settings.deep;
const [one, other] = [counter(), counter()];

export const REFUSED = [
  [() => pending, 'uses pending, which is a promise'],
  [() => lookUp(), 'uses lookUp → settings → deep → item 0 → cache, which is a WeakMap'],
  [() => secret.read(), 'uses secret, which is a Secret with the private field #value'],
  [() => globalThis.level, 'the global object'],
  [() => eval('GAIN'), 'uses eval'],
  [() => one.add() + other.add(), 'assigns to n'],
  [() => import.meta.url, 'import.meta'],
];
