import type { JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { Dialog, ICommandPalette, Notification, showDialog, showErrorMessage } from '@jupyterlab/apputils';
import { PageConfig, PathExt, URLExt } from '@jupyterlab/coreutils';
import { IMainMenu } from '@jupyterlab/mainmenu';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { download } from '../draw/save.js';
import { assemble } from './assemble.js';

const COMMAND = 'thalweg:export-page';

/** The command that downloads a notebook as one page. It needs no kernel. */
export const exportPlugin: JupyterFrontEndPlugin<void> = {
  id: 'thalweg:export',
  description: 'Exports a notebook as one self-contained page, with working charts.',
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ICommandPalette, IMainMenu],
  activate(app, notebooks: INotebookTracker, palette: ICommandPalette | null, menu: IMainMenu | null) {
    app.commands.addCommand(COMMAND, {
      label: 'Export Notebook as a Thalweg Page',
      caption: 'Download one HTML file with working charts, which needs no kernel and no network',
      describedBy: { args: { type: 'object', properties: {} } },
      isEnabled: () => notebooks.currentWidget !== null,
      async execute() {
        try {
          if (notebooks.currentWidget) await savePage(app, notebooks.currentWidget);
        } catch (error) {
          await showErrorMessage('The page could not be made', error as Error);
        }
      },
    });
    palette?.addItem({ command: COMMAND, category: 'Thalweg' });
    menu?.fileMenu.addGroup([{ command: COMMAND }], 10);
  },
};

async function savePage({ serviceManager }: JupyterFrontEnd, { context }: NotebookPanel): Promise<void> {
  const address = URLExt.join(PageConfig.getOption('fullLabextensionsUrl'), 'thalweg', 'static', 'page.html');
  // The server lets browsers keep an extension's files for good, and this one has the same name in every release.
  const response = await fetch(address, { cache: 'no-cache' });
  if (!response.ok) throw new Error(`The server answered ${response.status}. Run "thalweg install", and reload.`);
  const readImage = async (path: string): Promise<string> => {
    const file = serviceManager.contents.resolvePath(PathExt.dirname(context.path), path);
    return (await serviceManager.contents.get(file, { type: 'file', format: 'base64', content: true })).content.replace(
      /\s/g,
      '',
    );
  };
  const name = PathExt.basename(context.path);
  const { html, warnings } = await assemble(await response.text(), context.model.toJSON() as object, name, readImage);
  const href = URL.createObjectURL(new Blob([html], { type: 'text/html' }));
  download(href, `${name.replace(/\.ipynb$/i, '')}.html`);
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  warnings.forEach(notify);
}

/** JupyterLab shows only the first 140 characters of a notification, and the cure comes last. */
function notify(warning: string): void {
  const callback = (): void =>
    void showDialog({ title: 'Warning about the exported page', body: warning, buttons: [Dialog.okButton()] });
  Notification.warning(warning, { autoClose: false, actions: [{ label: 'Read all', callback }] });
}
