import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { inspectorPlugin } from './inspector/plugin.js';
import { outputsPlugin } from './outputs/plugin.js';

const plugins: JupyterFrontEndPlugin<void>[] = [outputsPlugin, inspectorPlugin];

export default plugins;
