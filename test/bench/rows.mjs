// A workload is [module, function, ...arguments]. A row divides `field` of the workload `of` by that of `to`.
// A row with no `target` is only reported.
const BARE = ['engine', 'bare', 10_000, 1000];
const CASCADE = ['engine', 'inModule', 10_000, 1000];
const ROUJAN = { of: ['datasets', 'roujan'], to: BARE, rounds: 9 };
const LOADING = ['datasets', 'loading', 100_000];
const KERNEL = { of: ['kernel', 'latency', 'thalweg', 100], to: ['kernel', 'latency', 'tslab', 100], target: 1.25 };
const LONG_KERNEL = { of: ['kernel', 'latency', 'thalweg', 1000], rounds: 1, target: 1.25 };
const MEGABYTES = { unit: 'MB', rounds: 3 };
const KEEP = {
  of: ['engine', 'memory', 10_000, 10_000, 50],
  to: ['engine', 'memory', 10_000, 1000, 50],
  ...MEGABYTES,
  target: 1.1,
};
const GROWTH = [
  ['setParams', 3000, 'setParams at each of # steps'],
  ['setAttribute', 3000, 'setAttribute at each of # steps'],
  ['eventEachStep', 3000, 'addEvent at each of # steps'],
  ['linkEachStep', 3000, 'a link made or cut at each of # steps'],
  ['forks', 3000, 'a fork at each of # steps'],
  ['rewinds', 3000, 'a rewind at each of # steps'],
  ['eventsNewestFirst', 100_000, '# events added newest first'],
  ['eventsShuffled', 100_000, '# events added in any order'],
  ['eventsWithReads', 100_000, '# events added in any order, each read back at once'],
  ['variables', 3000, '# variables in a function'],
  ['attributes', 3000, '# attributes in a function'],
  ['functions', 2000, '# functions registered, checked and run'],
  ['classes', 2000, '# classes, each with a function'],
  ['oldLatest', 100_000, 'latest() of an old sparse value at each of # steps'],
  ['oldPrevious', 100_000, 'previous() of an old sparse value at each of # steps'],
  ['oldUnitValue', 100_000, 'unit.value() of an old sparse value at each of # steps'],
  ['oldThreshold', 100_000, 'a threshold on a sparse variable over # steps'],
  ['oldRewinding', 10_000, 'a rewind with an old sparse value at each of # steps'],
  ['linksOfOneUnit', 100_000, '# links made and cut on one unit'],
  ['deletedUnits', 100_000, '# units added, counted and deleted'],
  ['unitsAddedInStep', 100_000, '# units added and written in one step'],
  ['messages', 30_000, 'a warning at each of # steps'],
  ['breakpoints', 3000, '# breakpoints'],
  ['overwrites', 30_000, 'overwriting the past at each of # steps'],
];

export const ROWS = [
  { name: 'Cascade 10,000 × 1,000, to the bare loop', of: CASCADE, to: BARE, target: 1.15 },
  {
    name: 'Cascade after ten other models, to the bare loop',
    of: ['engine', 'afterOthers', 10_000, 1000],
    to: BARE,
    target: 1.15,
  },
  { name: 'Cascade in a cell, to a module', of: ['kernel', 'cascadeInCell', 10_000, 1000], to: CASCADE, target: 1.1 },
  {
    name: 'Cascade 1,000,000 × 100, to the bare loop',
    of: ['engine', 'inModule', 1e6, 100],
    to: ['engine', 'bare', 1e6, 100],
    rounds: 3,
    target: 1.15,
  },
  {
    name: 'Building and checking 1,000,000 units, to 100,000',
    of: ['engine', 'building', 1e6],
    to: ['engine', 'building', 1e5],
    rounds: 3,
    target: 12,
  },
  {
    name: 'Lumped: 1 unit × 1,000,000 steps, to 10,000 × 100',
    of: ['engine', 'inModule', 1, 1e6],
    to: ['engine', 'inModule', 10_000, 100],
    target: 10,
  },
  {
    name: 'Lumped: the same in memory added',
    of: ['engine', 'memory', 1, 1e6],
    to: ['engine', 'memory', 10_000, 100],
    field: 'added',
    ...MEGABYTES,
    target: 3,
  },
  {
    name: 'Memory added for each stored scalar',
    of: ['engine', 'memory', 10_000, 1000],
    field: 'perScalar',
    unit: 'bytes',
    rounds: 3,
    target: 8.5,
  },
  { name: 'Memory with keep, in use: 10,000 steps, to 1,000', field: 'held', ...KEEP },
  { name: 'Memory with keep, resident: 10,000 steps, to 1,000', field: 'total', ...KEEP },
  { name: 'Roujan: run loop, to the bare cascade loop', ...ROUJAN },
  ...[
    ['rewind', 'one rewind', 0.1],
    ['fork', 'one fork', 0.1],
    ['why', 'one why'],
    ['farWhy', 'one why far from a checkpoint'],
  ].map(([field, name, target]) => ({
    name: `Roujan: ${name}, to the whole run`,
    ...ROUJAN,
    field,
    baseField: 'ms',
    target,
  })),
  ...GROWTH.map(([workload, size, name]) => ({
    name: `Growth: ${name.replace('#', size.toLocaleString('en'))}, to a tenth of that`,
    of: ['growth', 'grow', workload, size, size / 10],
    to: ['growth', 'grow', workload, size / 10, size / 10],
    target: 15,
  })),
  { name: 'Loading 100,000 units, to 10,000', of: LOADING, to: ['datasets', 'loading', 10_000], target: 12 },
  { name: 'Loading 100,000 units, to a bare XML parse', of: LOADING, to: [...LOADING, true], target: 4 },
  { name: 'Kernel: first result, to stock tslab', field: 'first', ...KERNEL },
  { name: 'Kernel: warm cell, to stock tslab', field: 'cell', ...KERNEL },
  { name: 'Kernel: completion, to stock tslab', field: 'completion', ...KERNEL },
  { name: 'Kernel: cell after 1,000 cells, to an early one', field: 'lateCell', baseField: 'cell', ...LONG_KERNEL },
  {
    name: 'Kernel: completion after 1,000 cells, to an early one',
    field: 'lateCompletion',
    baseField: 'completion',
    ...LONG_KERNEL,
  },
  {
    name: 'Soak: memory in use after 2,000 cells, to after 500',
    of: ['soak', 'soak', 2000],
    field: 'held',
    baseField: 'earlyHeld',
    unit: 'MB',
    rounds: 1,
    target: 1.25,
  },
  {
    name: 'Roujan: a sweep of 100 on two workers, to two processes of 50',
    of: ['experiments', 'sweeping', 100],
    to: ['experiments', 'sideBySide', 100],
    rounds: 3,
    target: 1.15,
  },
  {
    name: 'Map: recolouring 100,000 cells, to a bare canvas fill',
    of: ['maps', 'terrain', 100_000],
    field: 'recolour',
    baseField: 'fill',
    rounds: 3,
    target: 3,
  },
  {
    name: 'Map: first drawing of 100,000 cells, to 10,000',
    of: ['maps', 'terrain', 100_000],
    to: ['maps', 'terrain', 10_000],
    field: 'first',
    rounds: 3,
    target: 12,
  },
];
