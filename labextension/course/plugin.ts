import type { JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, showErrorMessage } from '@jupyterlab/apputils';
import { PageConfig, PathExt, URLExt } from '@jupyterlab/coreutils';
import { ILauncher } from '@jupyterlab/launcher';
import { ServerConnection, type Contents } from '@jupyterlab/services';
import { notebookIcon } from '@jupyterlab/ui-components';

const COMMAND = 'thalweg:open-course';
const FOLDER = 'thalweg-course';

/** A launcher card that opens the course. It first copies any of the course's files that are missing. */
export const coursePlugin: JupyterFrontEndPlugin<void> = {
  id: 'thalweg:course',
  description: 'Opens the Thalweg course from the launcher.',
  autoStart: true,
  optional: [ILauncher, ICommandPalette],
  activate(app: JupyterFrontEnd, launcher: ILauncher | null, palette: ICommandPalette | null): void {
    app.commands.addCommand(COMMAND, {
      label: ({ isLauncher }) => (isLauncher ? 'Thalweg course' : 'Open the Thalweg Course'),
      caption: 'Eight notebooks, from a first simulation to sharing one',
      icon: ({ isLauncher }) => (isLauncher ? notebookIcon : undefined),
      async execute({ cwd }) {
        try {
          const path = await placeCourse(app.serviceManager.contents, typeof cwd === 'string' ? cwd : '');
          await app.commands.execute('filebrowser:open-path', { path });
        } catch (error) {
          await showErrorMessage('The course could not be opened', error as Error);
        }
      },
    });
    launcher?.add({ command: COMMAND, args: { isLauncher: true }, category: 'Other', rank: 0 });
    palette?.addItem({ command: COMMAND, category: 'Thalweg' });
  },
};

/** Gives the path of the first notebook. A folder that holds it already is the course's folder. */
async function placeCourse(contents: Contents.IManager, cwd: string): Promise<string> {
  const url = URLExt.join(PageConfig.getOption('fullLabextensionsUrl'), 'thalweg', 'static', 'course.json');
  const response = await fetch(url, { cache: 'no-store' });
  if (!response.ok) throw new Error('Its files are not installed. Run thalweg install, then try again.');
  const files = (await response.json()) as Record<string, string>;
  const [first] = Object.keys(files);
  const exists = (path: string): Promise<boolean> =>
    contents.get(path, { content: false }).then(
      () => true,
      (error: unknown) => {
        // After any other failure the file may exist, and must not be overwritten.
        if (error instanceof ServerConnection.ResponseError && error.response.status === 404) return false;
        throw error;
      },
    );
  const home = (await exists(PathExt.join(cwd, first))) ? cwd : PathExt.join(cwd, FOLDER);
  const makeFolder = async (path: string): Promise<void> => {
    if (path === cwd || (await exists(path))) return;
    await makeFolder(PathExt.dirname(path));
    await contents.save(path, { type: 'directory' });
  };
  for (const [name, content] of Object.entries(files)) {
    const path = PathExt.join(home, name);
    if (await exists(path)) continue;
    await makeFolder(PathExt.dirname(path));
    await contents.save(path, { type: 'file', format: 'text', content });
  }
  return PathExt.join(home, first);
}
