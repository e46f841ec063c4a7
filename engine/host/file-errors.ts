import { messageOf, ThalwegError } from '../errors.js';

const NO_PERMISSION = 'you have no permission to write it. Choose another place, or change the permissions.';
const FILE_FOR_FOLDER = 'a part of its path is a file, where a folder is needed. Choose another place.';

/** The cause and the cure, by the system's error code. */
const WRITE_FAILURES: Record<string, string | undefined> = {
  ENOSPC: 'the disk is full. Free some space, or choose another disk.',
  EDQUOT: 'your disk quota is used up. Free some space, or choose another disk.',
  EFBIG:
    'the file is too large for this disk, or for the limit on file size (ulimit -f). Write less, or raise the limit.',
  EACCES: NO_PERMISSION,
  // Windows gives this code for a file that another program has open.
  EPERM: `${NO_PERMISSION} If another program has it open, close it there.`,
  EBUSY: 'another program is using it. Close it there.',
  EROFS: 'the disk is read-only. Choose another place.',
  EISDIR: 'it is a folder, not an ordinary file. Choose another name.',
  EFTYPE: 'it is not an ordinary file. Choose another name.',
  ENOTDIR: FILE_FOR_FOLDER,
  EEXIST: FILE_FOR_FOLDER,
  ENAMETOOLONG: 'its name is too long. Choose a shorter one.',
  EMFILE: 'too many files are open. Close some, or restart the kernel.',
  EIO: 'the disk or the network drive failed. Check it, or choose another disk.',
};

/** The code of an error of the file system, such as ENOENT; undefined for any other error. */
export function systemCode(thrown: unknown): string | undefined {
  const code = (thrown as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' && /^(E[A-Z\d]+|UNKNOWN)$/.test(code) ? code : undefined;
}

/** Whether the error says that there is no such file or folder. */
export const isNotFound = (thrown: unknown): boolean => ['ENOENT', 'ENOTDIR'].includes(systemCode(thrown) ?? '');

/**
 * What to throw when writing `path` has failed. Only an error of the file system is blamed on the file: any other is
 * returned as it is. `outcome` is a last sentence, which says what is on the disk now.
 */
export function writeError(path: string, cause: unknown, outcome = ''): unknown {
  const code = systemCode(cause);
  if (code === undefined) return cause;
  const reason = WRITE_FAILURES[code] ?? `the system reports "${messageOf(cause)}". Check the path and the disk.`;
  return new ThalwegError('write-failed', `${path} could not be written (${code}): ${reason} ${outcome}`.trim(), {
    cause,
  });
}
