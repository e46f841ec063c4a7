import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { wholeHeap } from '../memory.js';
import { built } from '../../package.js';
import { KERNELSPEC } from '../../protocol/info.js';
import { packCourse } from './course.js';
import { Failure } from './failure.js';

/** Where the kernel and the extension lie in one of Jupyter's data folders. */
function registeredPaths(data: string): { kernel: string; extension: string } {
  return { kernel: join(data, 'kernels', 'thalweg'), extension: join(data, 'labextensions', 'thalweg') };
}

/** The file that Node runs as the kernel. */
export const kernelScript = (): string => built('kernel', 'main.js');

/** The command line that starts the kernel. */
export function kernelCommand(connectionFile: string): string[] {
  return [
    process.execPath,
    // An interrupt unwinds the stack past Node's bookkeeping of callbacks, which would otherwise abort the process.
    '--no-force-async-hooks-checks',
    wholeHeap(),
    kernelScript(),
    connectionFile,
  ];
}

/** Whether the extension in a folder is this build. Its manifest names the bundle by a hash of its contents. */
export function isCurrentExtension(folder: string): boolean {
  const [theirs, ours] = [join(folder, 'package.json'), built('labextension', 'package.json')];
  return existsSync(theirs) && existsSync(ours) && readFileSync(theirs).equals(readFileSync(ours));
}

function changing<T>(data: string, change: () => T): T {
  try {
    return change();
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code ?? String(error);
    throw new Failure(`Could not write in ${data} (${reason}): choose a folder that you may write in with --prefix.`);
  }
}

/** Registers the kernel in one of Jupyter's data folders. */
export function registerKernel(data: string): void {
  const spec = {
    argv: kernelCommand('{connection_file}'),
    ...KERNELSPEC,
    interrupt_mode: 'message',
    metadata: { debugger: true },
  };
  changing(data, () => {
    const { kernel } = registeredPaths(data);
    mkdirSync(kernel, { recursive: true });
    writeFileSync(join(kernel, 'kernel.json'), `${JSON.stringify(spec, null, 2)}\n`);
  });
}

/** Registers the kernel and the extension in one of Jupyter's data folders, in place of any earlier ones. */
export function register(data: string): void {
  if (!existsSync(built('labextension', 'package.json'))) {
    throw new Failure('The JupyterLab extension has not been built: run npm run build, then try again.');
  }
  registerKernel(data);
  changing(data, () => {
    const { extension } = registeredPaths(data);
    rmSync(extension, { recursive: true, force: true });
    cpSync(built('labextension'), extension, { recursive: true });
    writeFileSync(join(extension, 'static', 'course.json'), packCourse());
  });
}

/** Removes the kernel and the extension from a data folder, and returns the folders that were there. */
export function unregister(data: string): string[] {
  const present = Object.values(registeredPaths(data)).filter((folder) => existsSync(folder));
  changing(data, () => present.forEach((folder) => rmSync(folder, { recursive: true })));
  return present;
}
