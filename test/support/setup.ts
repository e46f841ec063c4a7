import { privateJupyter } from '../../kernel/node/cli/python.js';

/** Sets JupyterLab up once, before the test files start side by side. */
export function setup() {
  privateJupyter();
}
