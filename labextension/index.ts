import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { outputsPlugin } from './outputs/plugin.js';

const plugins: JupyterFrontEndPlugin<void>[] = [outputsPlugin];

export default plugins;
