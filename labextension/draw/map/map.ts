import type { MapView } from '../../../engine/views/stored/map.js';
import { element, readTheme, type Drawing } from '../dom.js';
import { saveTools } from '../save.js';
import { createMapCanvas, type MapCanvas } from './canvas.js';
import { fromStored } from './codec.js';
import { composePicture } from './picture.js';

/** What `graph` draws of a landscape that has shapes. */
export function mapDrawing(stored: MapView): Drawing {
  const node = element('div', 'graph');
  // The page does not jump while the data is unpacked.
  node.style.minHeight = '400px';
  let map: MapCanvas | undefined;
  let disposed = false;

  async function build(): Promise<void> {
    const view = await fromStored(stored);
    if (disposed) return;
    const { sheet, coloring } = view;
    const own = (map = createMapCanvas(`${view.title}. ${view.subtitle}`, view, view.links));
    const caption = { ...view, notes: [...view.notes, ...sheet.notes] };
    const save = saveTools(view.title, () =>
      composePicture(caption, sheet, coloring?.scale, readTheme(), [own.toSvg()]),
    );
    const notes = sheet.notes.map((note) => element('p', 'note', note));
    node.replaceChildren(element('div', 'tools', ...own.tools, ...save), own.legend, own.node, ...notes);
    node.style.minHeight = '';
  }

  return {
    node,
    async draw(width, theme) {
      if (!map) await build();
      map?.resize(width, theme, 240, 560);
    },
    dispose() {
      disposed = true;
      map?.dispose();
    },
  };
}
