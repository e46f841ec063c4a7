const CHECK_MS = 500;

/** An orphan gets a new parent, except on Windows, where it keeps the id of the dead one. */
function isOrphan(parentId: number): boolean {
  try {
    process.kill(parentId, 0);
    return process.ppid !== parentId;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Calls `listener` once the process that started this one has ended. */
export function whenOrphaned(parentId: number, listener: () => void): void {
  const timer = setInterval(() => {
    if (!isOrphan(parentId)) return;
    clearInterval(timer);
    listener();
  }, CHECK_MS);
}
