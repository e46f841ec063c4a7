import type { IThemeManager } from '@jupyterlab/apputils';
import type { IRenderMime } from '@jupyterlab/rendermime-interfaces';
import { Widget } from '@lumino/widgets';
import { drawOutput, type Output } from '../draw/output.js';

/** Ties a drawn output to the life of a JupyterLab widget and to the theme. */
export class ViewRenderer extends Widget implements IRenderMime.IRenderer {
  constructor(mimeType: string, themes: IThemeManager | null) {
    super();
    this._mimeType = mimeType;
    this.addClass('thalweg-output');
    // Disposing of a widget disconnects the signals that it receives.
    themes?.themeChanged.connect(this._onThemeChanged, this);
  }

  async renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    this._output?.dispose();
    this._output = drawOutput(this.node, this._mimeType, model.data);
  }

  override dispose(): void {
    if (this.isDisposed) return;
    this._output?.dispose();
    this._output = null;
    super.dispose();
  }

  private _onThemeChanged(): void {
    this._output?.redraw();
  }

  private readonly _mimeType: string;
  private _output: Output | null = null;
}
