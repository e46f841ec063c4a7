import { nodeHost } from './node/host.js';
import { host } from './host/index.js';

Object.assign(host, nodeHost);

export * from './api.js';
