import { VERSION } from './package.js';
import type { Content } from '../protocol/messages.js';
import { PROTOCOL_VERSION } from './wire.js';

/** How a kernelspec, and a notebook's metadata, name the kernel. */
export const KERNELSPEC = { display_name: 'Thalweg (TypeScript)', language: 'typescript' };

/** The content of a `kernel_info_reply`. */
export const KERNEL_INFO: Content = {
  status: 'ok',
  protocol_version: PROTOCOL_VERSION,
  implementation: 'thalweg',
  implementation_version: VERSION,
  language_info: {
    name: 'typescript',
    version: '5.0',
    mimetype: 'text/typescript',
    file_extension: '.ts',
    pygments_lexer: 'typescript',
    codemirror_mode: 'typescript',
  },
  banner: `Thalweg ${VERSION}: landscape simulation in TypeScript, on Node ${process.versions.node}`,
  help_links: [],
  debugger: true,
  supported_features: ['debugger'],
};
