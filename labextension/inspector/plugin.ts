import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { LabIcon } from '@jupyterlab/ui-components';
import { COMMANDS, isAllowed, PREFIX_KEY, type Command } from './commands.js';
import { InspectorModel } from './model.js';
import { InspectorPanel } from './panel.js';

/** A hydrograph, cut by a cursor. */
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
<path class="jp-icon3" fill="#616161"
d="M1 17c5 0 4-13 8-13c2 0 3 2 4 5v11H1zM19 15c1 1 2 2 4 2v3h-4zM15 2h2v20h-2z"/></svg>`;

/** Where a key is not being typed as text. */
const SELECTORS = [
  '.jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) :focus',
  '.thalweg-inspector:focus',
  '.thalweg-inspector :focus:not(.thalweg-i-field)',
];

/** The side panel that steps through the simulations of the active notebook, with its commands. */
export const inspectorPlugin: JupyterFrontEndPlugin<void> = {
  id: 'thalweg:inspector',
  description: 'Steps through the simulations of the active notebook.',
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ICommandPalette, ILayoutRestorer],
  activate(app, notebooks: INotebookTracker, palette: ICommandPalette | null, restorer: ILayoutRestorer | null) {
    const panel = new InspectorPanel();
    panel.title.icon = new LabIcon({ name: 'thalweg:inspector', svgstr: ICON });
    panel.title.caption = 'Simulation Inspector';
    app.shell.add(panel, 'right', { rank: 50 });
    restorer?.add(panel, panel.id);
    follow(notebooks, panel);
    addCommands(app, panel, palette);
  },
};

function follow(notebooks: INotebookTracker, panel: InspectorPanel): void {
  const models = new WeakMap<NotebookPanel, InspectorModel>();
  const show = (): void => {
    const notebook = notebooks.currentWidget;
    if (notebook && !models.has(notebook)) {
      const model = new InspectorModel(notebook);
      models.set(notebook, model);
      notebook.disposed.connect(() => {
        if (panel.model === model) panel.model = undefined;
        model.dispose();
      });
    }
    panel.model = notebook ? models.get(notebook) : undefined;
  };
  notebooks.currentChanged.connect(show);
  show();
}

function addCommands(
  { commands, shell }: JupyterFrontEnd,
  panel: InspectorPanel,
  palette: ICommandPalette | null,
): void {
  const add = (name: string, key: string, options: Parameters<typeof commands.addCommand>[1]): void => {
    const command = `thalweg:${name}`;
    commands.addCommand(command, { describedBy: { args: { type: 'object', properties: {} } }, ...options });
    palette?.addItem({ command, category: 'Thalweg' });
    for (const selector of SELECTORS) commands.addKeyBinding({ command, keys: [PREFIX_KEY, key], selector });
  };
  add('inspector', 'I', { label: 'Show Simulation Inspector', execute: () => shell.activateById(panel.id) });
  for (const [name, command] of Object.entries<Command>(COMMANDS)) {
    add(name, command.key, {
      label: command.label,
      // A hidden panel has no current state, so its commands stay enabled.
      isEnabled: () => panel.model !== undefined && (!panel.isVisible || isAllowed(command, panel.model)),
      async execute() {
        const { model } = panel;
        if (!model) return;
        if (!panel.isVisible) {
          shell.activateById(panel.id);
          if (!model.channel.cellRunning) await model.settled();
        }
        if (isAllowed(command, model)) await command.execute(model);
      },
    });
  }
}
