// The package's entry. All that it exports is also a typed global in a notebook.
export * from '../engine/index.js';
export * from './views/index.js';
