import { svg, type Theme } from '../dom.js';
import type { Camera, Point } from '../viewport.js';
import type { Mark } from './state.js';

export function paintMarks(context: CanvasRenderingContext2D, marks: Mark[], { k, x, y }: Camera, theme: Theme): void {
  const inPixels = context.getTransform();
  const mapTransform = inPixels.translate(x, y).scale(k);
  context.save();
  context.lineJoin = context.lineCap = 'round';
  for (const mark of marks) {
    context.globalAlpha = ('outline' in mark && mark.alpha) || 1;
    if ('image' in mark) {
      const [left, top, width, height] = mark.box;
      context.setTransform(mapTransform);
      // Cells that are large enough to be told apart keep their edges.
      context.imageSmoothingEnabled = (width * k) / mark.image.width < 1.5;
      context.drawImage(mark.image, left, top, width, height);
    } else if ('text' in mark) {
      context.setTransform(inPixels);
      context.font = `${mark.bold ? '600 12px' : '11px'} ${theme.font}`;
      context.textAlign = mark.align === 'middle' ? 'center' : 'left';
      Object.assign(context, { lineWidth: 3.5, strokeStyle: theme.background, fillStyle: mark.color });
      context.strokeText(mark.text, ...mark.at);
      context.fillText(mark.text, ...mark.at);
    } else {
      context.setTransform(mark.inPixels ? inPixels : mapTransform);
      if (mark.fill) {
        context.fillStyle = mark.fill;
        context.fill(mark.outline.path, 'evenodd');
      }
      if (!mark.stroke || !mark.width) continue;
      context.strokeStyle = mark.stroke;
      context.lineWidth = mark.width / (mark.inPixels ? 1 : k);
      context.stroke(mark.outline.path);
    }
  }
  context.restore();
}

/** The same marks as vectors, but for a grid, which stays an image of its cells. */
export function svgOfMarks(marks: Mark[], { k, x, y }: Camera, theme: Theme, [width, height]: Point): SVGElement {
  const transform = `translate(${x} ${y}) scale(${k})`;
  const nodes = marks.map((mark) => {
    if ('image' in mark) {
      const [left, top, across, down] = mark.box;
      const position = { x: left, y: top, width: across, height: down, transform, preserveAspectRatio: 'none' };
      return svg('image', { ...position, href: mark.image.toDataURL(), style: 'image-rendering:pixelated' });
    }
    if ('text' in mark) {
      const halo = { stroke: theme.background, 'stroke-width': 3.5, 'paint-order': 'stroke' };
      const font = { 'font-size': mark.bold ? 12 : 11, 'font-weight': mark.bold && 600, 'text-anchor': mark.align };
      return svg('text', { x: mark.at[0], y: mark.at[1], fill: mark.color, ...font, ...halo }, mark.text);
    }
    return svg('path', {
      d: mark.outline.d,
      transform: mark.inPixels ? undefined : transform,
      ...paint('fill', mark.fill),
      ...paint('stroke', mark.stroke),
      'stroke-width': (mark.width ?? 0) / (mark.inPixels ? 1 : k),
      opacity: mark.alpha,
    });
  });
  const node = svg('svg', {
    width,
    height,
    'stroke-linejoin': 'round',
    'stroke-linecap': 'round',
    'fill-rule': 'evenodd',
  });
  for (const each of nodes) node.append(each);
  return node;
}

/** Drawing programs do not all read `#rrggbbaa`. */
function paint(part: string, color = 'none'): Record<string, string | number> {
  if (!/^#.{8}$/.test(color)) return { [part]: color };
  return { [part]: color.slice(0, 7), [`${part}-opacity`]: +(parseInt(color.slice(7), 16) / 255).toFixed(2) };
}
