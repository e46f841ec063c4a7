import { channelsOf, NEUTRAL } from '../../../engine/views/shared/palette.js';
import type { MapScale } from '../../../engine/views/stored/map.js';
import type { Theme } from '../dom.js';
import { checkColor } from '../unpack.js';
import type { SceneLayer } from './scene.js';

/** The colour index of a unit that has no value. */
export const NO_VALUE = 255;
/** The opacity of the units that do not drain to the chosen ones. */
export const DIMMED_OPACITY = 0.22;

export function colorsOf({ colors, darkColors }: MapScale, { dark }: Theme): string[] {
  return ((dark && darkColors) || colors).map(checkColor);
}

/** For each value, the index of its colour. */
export function colorIndicesOf({ bounds }: MapScale, values: ArrayLike<number>): Uint8Array {
  const edges = new Float64Array(bounds);
  const colorIndices = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let low = 0;
    for (let high = edges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (edges[middle] <= value) low = middle + 1;
      else high = middle;
    }
    colorIndices[i] = Number.isNaN(value) ? NO_VALUE : low;
  }
  return colorIndices;
}

/** Paints a raster into `canvas`, one pixel for each square. `colorIndices` and `upstreamMask` are by unit index. */
export function paintSquares(
  canvas: HTMLCanvasElement,
  { raster, squares, first, color }: SceneLayer,
  colors: string[] | undefined,
  colorIndices: Uint8Array | undefined,
  upstreamMask: Uint8Array | undefined,
): void {
  const { across, down, relief } = raster!;
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const context = canvas.getContext('2d')!;
  const image = context.createImageData(across, down);
  const pixels = new Uint32Array(image.data.buffer);
  // A look-up table of every colour at every hillshade level, so that a square costs one look-up.
  const table = new Uint32Array(256 * 32);
  const channels = new Uint8ClampedArray(table.buffer);
  for (const [colorIndex, hex] of [...(colors ?? [color]).entries(), [NO_VALUE, NEUTRAL] as const]) {
    const rgb = channelsOf(hex);
    for (let light = 0; light < 32; light++) {
      const lift = (light - 16) / 16;
      const mixed = rgb.map((channel) => channel + lift * (lift > 0 ? (255 - channel) * 0.14 : channel * 0.3));
      channels.set([...mixed, colorIndex === NO_VALUE ? 60 : 255], (colorIndex * 32 + light) * 4);
    }
  }
  const faint = Math.round(255 * DIMMED_OPACITY) << 24;
  for (let i = 0; i < squares!.length; i++) {
    const pixel = table[(colorIndices ? colorIndices[first + i] : 0) * 32 + (relief ? relief[i] >> 3 : 16)];
    pixels[squares![i]] = upstreamMask && !upstreamMask[first + i] ? (pixel & 0xffffff) | faint : pixel;
  }
  context.putImageData(image, 0, 0);
}
