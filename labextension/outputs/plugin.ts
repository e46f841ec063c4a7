import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IThemeManager } from '@jupyterlab/apputils';
import { INotebookTracker } from '@jupyterlab/notebook';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { VIEW_MIME_TYPES } from '../draw/output.js';
import { ViewRenderer } from './renderer.js';

/** Teaches JupyterLab to draw the outputs of `plot` and `graph`. */
export const outputsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'thalweg:outputs',
  description: 'Draws the charts and graphs of Thalweg simulations.',
  autoStart: true,
  requires: [IRenderMimeRegistry],
  optional: [IThemeManager, INotebookTracker],
  activate(_app, registry: IRenderMimeRegistry, themes: IThemeManager | null, notebooks: INotebookTracker | null) {
    registry.addFactory({
      // Stored text is never read as markup or code, so notebooks that are not trusted may be drawn too.
      safe: true,
      mimeTypes: VIEW_MIME_TYPES,
      defaultRank: 10,
      createRenderer: ({ mimeType }) => new ViewRenderer(mimeType, themes, notebooks),
    });
  },
};
