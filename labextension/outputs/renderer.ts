import type { ISessionContext, IThemeManager } from '@jupyterlab/apputils';
import type { INotebookTracker } from '@jupyterlab/notebook';
import type { IRenderMime } from '@jupyterlab/rendermime-interfaces';
import { Widget } from '@lumino/widgets';
import { drawOutput, type Output } from '../draw/output.js';
import { CommConnection } from './live.js';

/** Ties a drawn output to the life of a JupyterLab widget, to the theme and to its notebook's kernel. */
export class ViewRenderer extends Widget implements IRenderMime.IRenderer {
  constructor(mimeType: string, themes: IThemeManager | null, notebooks: INotebookTracker | null) {
    super();
    this._mimeType = mimeType;
    this._notebooks = notebooks;
    this.addClass('thalweg-output');
    // Disposing of a widget disconnects the signals that it receives.
    themes?.themeChanged.connect(this._onThemeChanged, this);
  }

  async renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    // Storing a new copy makes JupyterLab render the output again, which is not needed.
    if (this._storing) return;
    this._clear();
    const store = (data: Record<string, unknown>): void => {
      this._storing = true;
      try {
        model.setData({ data: data as IRenderMime.IMimeModel['data'] });
      } finally {
        this._storing = false;
      }
    };
    this._output = drawOutput(this.node, this._mimeType, model.data, (token, listener = {}) => {
      const connection = new CommConnection(token, listener, store);
      this._connections.push(connection);
      if (this.isAttached) this._attachConnections();
      return connection;
    });
  }

  override dispose(): void {
    if (this.isDisposed) return;
    this._clear();
    super.dispose();
  }

  protected override onAfterAttach(): void {
    this._attachConnections();
  }

  private _attachConnections(): void {
    // An output that was given a tab of its own lies in no notebook.
    const session = sessionAround(this) ?? this._notebooks?.currentWidget?.sessionContext;
    if (session) for (const connection of this._connections) connection.attach(session);
  }

  private _clear(): void {
    for (const connection of this._connections.splice(0)) connection.dispose();
    this._output?.dispose();
    this._output = null;
  }

  private _onThemeChanged(): void {
    this._output?.redraw();
  }

  private readonly _mimeType: string;
  private readonly _notebooks: INotebookTracker | null;
  private readonly _connections: CommConnection[] = [];
  private _storing = false;
  private _output: Output | null = null;
}

/** The session of the notebook or console that holds a widget. */
function sessionAround(widget: Widget | null): ISessionContext | undefined {
  if (!widget) return undefined;
  return (widget as { sessionContext?: ISessionContext }).sessionContext ?? sessionAround(widget.parent);
}
