// The half of maps.mjs that runs in the browser.
/* global document */
import { readTheme } from '../../labextension/draw/dom.ts';
import { createMapCanvas } from '../../labextension/draw/map/canvas.ts';
import { fromStored } from '../../labextension/draw/map/codec.ts';

const SIZE = 640;

/** Reading a pixel back makes the browser finish its painting, and shows that there was some. */
function finish(canvas) {
  const [, , , alpha] = canvas.getContext('2d').getImageData(SIZE / 2, SIZE / 2, 1, 1).data;
  if (alpha === 0) throw new Error('Nothing was painted.');
}

function medianTime(work) {
  const times = Array.from({ length: 21 }, (_, round) => {
    const begun = performance.now();
    work(round);
    return performance.now() - begun;
  });
  return times.sort((a, b) => a - b)[10];
}

export async function measure(stored) {
  const begun = performance.now();
  const { sheet, frames } = await fromStored(stored);
  const map = createMapCanvas('Terrain', { sheet, coloring: frames[0] }, false);
  document.body.append(map.node);
  map.resize(SIZE, readTheme(), SIZE, SIZE);
  const canvas = map.node.querySelector('canvas');
  finish(canvas);
  const first = performance.now() - begun;

  // `show` leaves the painting to the next animation frame, which is run here at once.
  const due = [];
  globalThis.requestAnimationFrame = (paint) => due.push(paint);
  const recolour = medianTime((round) => {
    map.show({ sheet, coloring: frames[round % 2] });
    due.pop()();
    finish(canvas);
  });

  const bare = Object.assign(document.createElement('canvas'), { width: SIZE, height: SIZE });
  const pen = bare.getContext('2d');
  const { across } = sheet.layers[0].raster;
  const { colors } = frames[0].scale;
  const side = SIZE / across;
  const fill = medianTime((round) => {
    for (let cell = 0; cell < across * across; cell++) {
      pen.fillStyle = colors[(cell + round) % colors.length];
      pen.fillRect((cell % across) * side, Math.floor(cell / across) * side, side, side);
    }
    finish(bare);
  });
  return { first, recolour, fill };
}
