// Jupyter starts this script with the path of a connection file. Installed kernel.json files name it, so it must not move.
import { fullHeapOption, givenHeapOption } from './node/heap.js';

// The heap is sized here and not in kernel.json, which machines of different sizes may share.
if (givenHeapOption()) await (await import('./node/process/start.js')).startKernel(process.argv[2]);
else (await import('./node/relaunch.js')).relaunchWith(fullHeapOption());
