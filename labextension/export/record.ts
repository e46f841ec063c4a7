import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import type { IOutputModel } from '@jupyterlab/rendermime';
import type { Kernel } from '@jupyterlab/services';
import type { CellRecord, State } from '../../kernel/notebook/record.js';

const KEY = 'thalweg';
const EXPLORER = 'application/vnd.thalweg.explore.v1+json';

/** Keeps what the kernel says of each run of a cell in that cell's metadata, where `thalweg verify` finds it. */
export const recordPlugin: JupyterFrontEndPlugin<void> = {
  id: 'thalweg:record',
  description: 'Records the fingerprints of simulations and the checksums of inputs in the notebook.',
  autoStart: true,
  requires: [INotebookTracker],
  activate(_app, notebooks: INotebookTracker) {
    notebooks.forEach(recordReplies);
    notebooks.widgetAdded.connect((_, panel) => recordReplies(panel));
  },
};

function recordReplies(panel: NotebookPanel): void {
  /** The id of the cell behind each request that waits for its reply. */
  const waiting = new Map<string, unknown>();
  const onMessage = (_: unknown, { msg }: Kernel.IAnyMessageArgs): void => {
    const { msg_type: type, msg_id: id } = msg.header;
    if (type === 'execute_request') waiting.set(id, msg.metadata.cellId);
    const { redrawn } = Object((msg.content as Record<string, unknown>).data);
    if (type === 'comm_msg' && typeof redrawn?.token === 'string') noteRedrawn(panel, redrawn);
    if (type !== 'execute_reply') return;
    const { msg_id: request = '' } = msg.parent_header as { msg_id?: string };
    const cell = [...(panel.model?.cells ?? [])].find((each) => each.id === waiting.get(request));
    waiting.delete(request);
    // A cell that was stopped, or never reached, has lost its outputs and so loses its record.
    const record = (msg.content as Record<string, unknown>)[KEY];
    if (record) cell?.setMetadata(KEY, record);
    else cell?.deleteMetadata(KEY);
  };
  // With the panel as receiver, its disposal ends the connections.
  panel.sessionContext.kernelChanged.connect((_, { oldValue, newValue }) => {
    oldValue?.anyMessage.disconnect(onMessage, panel);
    newValue?.anyMessage.connect(onMessage, panel);
  }, panel);
  panel.sessionContext.session?.kernel?.anyMessage.connect(onMessage, panel);
}

/** An explorer follows its simulation and renews its stored copy, so its cell's record must tell what it now shows. */
function noteRedrawn(
  panel: NotebookPanel,
  { token, name, state }: { token: string; name: string; state: State },
): void {
  for (const cell of panel.model?.cells ?? []) {
    const record: CellRecord | undefined = cell.getMetadata(KEY);
    if (cell.type !== 'code' || !record?.states) continue;
    const outputs: { length: number; get(index: number): IOutputModel } = Reflect.get(cell, 'outputs');
    const tokens = Array.from({ length: outputs.length }, (_, i) => Object(outputs.get(i).data[EXPLORER]).token);
    if (!tokens.includes(token)) continue;
    const states = record.states.map((each) => (each.name === name ? { ...each, redrawn: state } : each));
    cell.setMetadata(KEY, { ...record, states });
  }
}
