import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ThalwegError } from '../../../engine/errors.js';
import { systemCode } from '../../../engine/host/file-errors.js';
import { replaceFileSync } from '../../../engine/node/replace-file.js';
import { fullHeapOption } from '../heap.js';
import { built } from '../package.js';
import { KERNELSPEC } from '../kernel-info.js';
import { packCourse } from './course.js';
import { CommandError } from './command-error.js';

/** Where the kernel and the extension lie in one of Jupyter's data folders. */
function registeredPaths(data: string): { kernel: string; extension: string } {
  return { kernel: join(data, 'kernels', 'thalweg'), extension: join(data, 'labextensions', 'thalweg') };
}

/** The file that Node runs as the kernel. */
export const kernelScript = (): string => built('kernel', 'main.js');

/** An interrupt unwinds the stack past Node's bookkeeping of callbacks, which would otherwise abort the process. */
const NODE_OPTION = '--no-force-async-hooks-checks';
const MANIFEST = 'package.json';

/** The command line of the kernel's process on this machine. kernel.json leaves the heap's size out of it. */
export function kernelCommand(connectionFile: string): string[] {
  return [process.execPath, NODE_OPTION, fullHeapOption(), kernelScript(), connectionFile];
}

/** Whether the extension in a folder is this build. Its manifest names the bundle by a hash of its contents. */
export function isCurrentExtension(folder: string): boolean {
  const [theirs, ours] = [join(folder, MANIFEST), built('labextension', MANIFEST)];
  return existsSync(theirs) && existsSync(ours) && readFileSync(theirs).equals(readFileSync(ours));
}

function writingIn<T>(data: string, change: () => T): T {
  try {
    return change();
  } catch (error) {
    const reason = systemCode(error instanceof ThalwegError ? error.cause : error) ?? String(error);
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(reason);
    const cure = isFull ? 'free some space, or choose another disk' : 'choose a folder that you may write in';
    throw new CommandError(`Could not write in ${data} (${reason}): ${cure} with --prefix.`);
  }
}

/** Registers the kernel in one of Jupyter's data folders. */
export function registerKernel(data: string): void {
  const spec = {
    argv: [process.execPath, NODE_OPTION, kernelScript(), '{connection_file}'],
    ...KERNELSPEC,
    interrupt_mode: 'message',
    metadata: { debugger: true },
  };
  const file = join(registeredPaths(data).kernel, 'kernel.json');
  writingIn(data, () => replaceFileSync(file, `${JSON.stringify(spec, null, 2)}\n`));
}

/** The files under a folder, by their paths from it. Hidden ones may be another process's unfinished copies. */
function filesIn(folder: string): string[] {
  const isFile = (name: string): boolean => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() ?? false;
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => !/(^|[\\/])\./.test(name) && isFile(name));
}

/**
 * Bundles are named by their contents, and the manifest names the one to load. With the manifest written last and old
 * files removed after it, the installed extension works at whichever point the copy is cut short.
 */
function copyExtension(folder: string): void {
  const source = built('labextension');
  const names = [...filesIn(source).filter((name) => name !== MANIFEST), MANIFEST];
  const files = new Map([
    [join('static', 'course.json'), Buffer.from(packCourse())],
    ...names.map((name) => [name, readFileSync(join(source, name))] as const),
  ]);
  for (const [name, content] of files) {
    const file = join(folder, name);
    if (!existsSync(file) || !content.equals(readFileSync(file))) replaceFileSync(file, content);
  }
  for (const name of filesIn(folder)) if (!files.has(name)) rmSync(join(folder, name), { force: true });
}

/** Registers the kernel and the extension in one of Jupyter's data folders, in place of any earlier ones. */
export function register(data: string): void {
  if (!existsSync(built('labextension', MANIFEST))) {
    throw new CommandError('The JupyterLab extension has not been built: run npm run build, then try again.');
  }
  registerKernel(data);
  writingIn(data, () => copyExtension(registeredPaths(data).extension));
}

/** Removes the kernel and the extension from a data folder, and returns the folders that were there. */
export function unregister(data: string): string[] {
  const present = Object.values(registeredPaths(data)).filter((folder) => existsSync(folder));
  writingIn(data, () => present.forEach((folder) => rmSync(folder, { recursive: true })));
  return present;
}
