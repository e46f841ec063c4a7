import { host } from '../../engine/host/index.js';

/** Line endings do not count, since editors and systems differ on them. */
export const checksumOfCode = (code: string): string => host.sha256(code.replace(/\r\n?/g, '\n').trim()).slice(0, 16);
