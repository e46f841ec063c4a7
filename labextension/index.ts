import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { exportPlugin } from './export/plugin.js';
import { recordPlugin } from './export/record.js';
import { coursePlugin } from './course/plugin.js';
import { inspectorPlugin } from './inspector/plugin.js';
import { outputsPlugin } from './outputs/plugin.js';

const plugins: JupyterFrontEndPlugin<void>[] = [
  outputsPlugin,
  inspectorPlugin,
  exportPlugin,
  recordPlugin,
  coursePlugin,
];

export default plugins;
