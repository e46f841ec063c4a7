import type { Notice } from '../../engine/views/stored/common.js';
import { element } from './dom.js';

/** The banners that tell of a changed model, or of results in doubt. They look the same as in a card. */
export function noticeNodes(notices: readonly Notice[] = []): HTMLElement[] {
  return notices.map(({ kind, text }) => {
    const node = element('p', 'notice', text);
    node.classList.toggle('thalweg-warning', kind !== 'changed');
    return node;
  });
}
