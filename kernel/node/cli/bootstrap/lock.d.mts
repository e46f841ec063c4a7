export function withLock<T>(file: string, work: () => T | Promise<T>): Promise<T>;
export function withLockSync<T>(file: string, work: () => T): T;
