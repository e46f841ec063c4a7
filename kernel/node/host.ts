// Importing this file installs Node's host, for the engine and for the kernel.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';
import '../../engine/index.js';
import { captureStreams } from '../../engine/node/streams.js';
import { type KernelHost, kernelHost } from '../cells/host.js';
import { BEFORE_CELL_SCRIPT } from '../names.js';
import { freeMemory } from './memory.js';
import { framesOf, noteAwait, rememberCell } from './stacks.js';

Object.assign(kernelHost, {
  evaluate({ script, map }, name, code) {
    // The script's first line is not in its source map.
    return runInThisContext(script, { filename: rememberCell(name, code, map), lineOffset: -1, displayErrors: false });
  },
  // It does nothing while the debugger is off.
  beforeCell: runInThisContext('(function () { debugger; })', { filename: BEFORE_CELL_SCRIPT }),
  nextTurn: () => nextTurn(),
  captureOutput: captureStreams,
  onUncaught(listener) {
    process.on('uncaughtException', listener);
    process.on('unhandledRejection', listener);
  },
  framesOf,
  noteAwait,
  freeMemory,
} satisfies Required<KernelHost>);
