import { channelsOf, NEUTRAL } from '../../../engine/views/shared/palette.js';
import type { Scale } from '../../../engine/views/stored/map.js';
import type { Theme } from '../dom.js';
import { checkColor } from '../unpack.js';
import type { Tier } from './scene.js';

/** The colour index of a unit that has no value. */
export const NONE = 255;
/** The opacity of the units that do not drain to the chosen ones. */
export const DIMMED = 0.22;

export function colorsOf({ colors, darkColors }: Scale, { dark }: Theme): string[] {
  return ((dark && darkColors) || colors).map(checkColor);
}

/** For each value, the index of its colour. */
export function shadesOf({ bounds }: Scale, values: ArrayLike<number>): Uint8Array {
  const edges = new Float64Array(bounds);
  const shades = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let low = 0;
    for (let high = edges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (edges[middle] <= value) low = middle + 1;
      else high = middle;
    }
    shades[i] = Number.isNaN(value) ? NONE : low;
  }
  return shades;
}

/** Paints a raster into `canvas`, one pixel for each square. `colorIndices` and `upstreamMask` are by unit index. */
export function paintSquares(
  canvas: HTMLCanvasElement,
  { raster, squares, first, color }: Tier,
  colors: string[] | undefined,
  shades: Uint8Array | undefined,
  lit: Uint8Array | undefined,
): void {
  const { across, down, relief } = raster!;
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const pen = canvas.getContext('2d')!;
  const image = pen.createImageData(across, down);
  const pixels = new Uint32Array(image.data.buffer);
  // A look-up table of every colour at every hillshade level, so that a square costs one look-up.
  const table = new Uint32Array(256 * 32);
  const channels = new Uint8ClampedArray(table.buffer);
  for (const [shade, hex] of [...(colors ?? [color]).entries(), [NONE, NEUTRAL] as const]) {
    const rgb = channelsOf(hex);
    for (let light = 0; light < 32; light++) {
      const lift = (light - 16) / 16;
      const mixed = rgb.map((channel) => channel + lift * (lift > 0 ? (255 - channel) * 0.14 : channel * 0.3));
      channels.set([...mixed, shade === NONE ? 60 : 255], (shade * 32 + light) * 4);
    }
  }
  const faint = Math.round(255 * DIMMED) << 24;
  for (let i = 0; i < squares!.length; i++) {
    const pixel = table[(shades ? shades[first + i] : 0) * 32 + (relief ? relief[i] >> 3 : 16)];
    pixels[squares![i]] = lit && !lit[first + i] ? (pixel & 0xffffff) | faint : pixel;
  }
  pen.putImageData(image, 0, 0);
}
