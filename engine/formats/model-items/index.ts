export { describeItem } from './describe.js';
export { resolveItem } from './resolve.js';
