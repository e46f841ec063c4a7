import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IThemeManager } from '@jupyterlab/apputils';
import { INotebookTracker } from '@jupyterlab/notebook';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { VIEW_MIME_TYPES } from '../draw/output.js';
import { ViewRenderer } from './renderer.js';

/**
 * These are registered only to explain why they are not drawn. JupyterLab would show their picture or text silently.
 */
const LATER_MIME_TYPES = VIEW_MIME_TYPES.flatMap((type) =>
  [2, 3, 4, 5, 6, 7, 8, 9].map((version) => type.replace('.v1+', `.v${version}+`)),
);

/** Teaches JupyterLab to draw the outputs of the views. */
export const outputsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'thalweg:outputs',
  description: 'Draws the charts and graphs of Thalweg simulations.',
  autoStart: true,
  requires: [IRenderMimeRegistry],
  optional: [IThemeManager, INotebookTracker],
  activate(_app, registry: IRenderMimeRegistry, themes: IThemeManager | null, notebooks: INotebookTracker | null) {
    const add = (mimeTypes: string[], defaultRank: number): void =>
      registry.addFactory({
        // Stored text is never read as markup or code, so notebooks that are not trusted may be drawn too.
        safe: true,
        mimeTypes,
        defaultRank,
        createRenderer: ({ mimeType }) => new ViewRenderer(mimeType, themes, notebooks),
      });
    add(VIEW_MIME_TYPES, 10);
    add(LATER_MIME_TYPES, 11);
  },
};
