import type { GraphView } from '../stored/graph.js';
import { PICTURE_WIDTH } from '../svg.js';
import type { Layout } from './layout.js';

export interface PixelLayout extends Pick<GraphView, 'width' | 'height' | 'radius' | 'labelZoom'> {
  x: number[];
  y: number[];
}

const MAX_HEIGHT = 520;

/** Scales a layout to pixels. `label` is the size of the name and value under a unit. */
export function toPixels(layout: Layout, label: { width: number; height: number }): PixelLayout {
  const side = Math.max(36, Math.min(label.width, 200) / 2 + 10);
  let across = Math.min(Math.max(150, label.width + 16), (PICTURE_WIDTH - 2 * side) / layout.width);
  let down = Math.min(52 + label.height, MAX_HEIGHT / layout.height);
  if (layout.keepAspect)
    across = down = layout.height === 0 ? across : Math.min(across, MAX_HEIGHT / layout.height, 96);
  const spacing = Math.min(layout.width ? across : Infinity, layout.height ? down : Infinity);
  let radius = Math.max(1.6, Math.min(17, spacing * (spacing < 24 ? 0.34 : 0.27)));
  // The marks are made smaller if that lets the names be read without zooming.
  const named = (down - label.height - 4) / 2;
  if (across >= label.width && named >= 6) radius = Math.min(radius, named);
  const zoomAcross = layout.width ? (label.width + 4) / across : 0;
  const zoomDown = layout.height ? (label.height + 2 * radius + 3) / down : 0;
  const labelZoom = Math.max(zoomAcross, zoomDown);
  const top = radius + 22;
  const round = (value: number): number => Math.round(value * 100) / 100;
  return {
    x: layout.x.map((x) => round(side + x * across)),
    y: layout.y.map((y) => round(top + y * down)),
    width: Math.round(2 * side + layout.width * across),
    height: Math.round(top + layout.height * down + radius + label.height + 14),
    radius: round(radius),
    // Marks also grow with the zoom, so a little more zoom is needed.
    labelZoom: round(labelZoom > 1 ? labelZoom * 1.3 : labelZoom),
  };
}
