import type { Notebook } from '@jupyterlab/notebook';
import type { SimulationState } from '../../kernel/inspector/protocol.js';

const HEADING = '// Done in the inspector. Running this cell does it again.';

/** Adds a cell for each piece, after the cell that it followed in time, or else after the active one. None is run. */
export function insertScript(notebook: Notebook, script: SimulationState['script']): void {
  const cells = notebook.model?.sharedModel;
  if (!cells) return;
  let index = notebook.activeCellIndex;
  for (const { after, code } of script) {
    const anchor = cells.cells.findIndex(({ id }) => id === after);
    index = (anchor < 0 ? index : anchor) + 1;
    while (cells.cells[index]?.source.startsWith(HEADING)) index++;
    cells.insertCell(index, { cell_type: 'code', source: `${HEADING}\n${code}`, metadata: { trusted: true } });
  }
  notebook.deselectAll();
  notebook.activeCellIndex = index;
  // It rejects if the user scrolls away first.
  notebook.scrollToItem(index).catch(() => undefined);
}
