import { svg, type Theme } from '../dom.js';
import type { Camera, Point } from '../stage.js';
import type { Mark } from './look.js';

export function paintMarks(pen: CanvasRenderingContext2D, marks: Mark[], { k, x, y }: Camera, theme: Theme): void {
  const flat = pen.getTransform();
  const onSheet = flat.translate(x, y).scale(k);
  pen.save();
  pen.lineJoin = pen.lineCap = 'round';
  for (const mark of marks) {
    pen.globalAlpha = ('outline' in mark && mark.alpha) || 1;
    if ('image' in mark) {
      const [left, top, width, height] = mark.box;
      pen.setTransform(onSheet);
      // Cells that are large enough to be told apart keep their edges.
      pen.imageSmoothingEnabled = (width * k) / mark.image.width < 1.5;
      pen.drawImage(mark.image, left, top, width, height);
    } else if ('text' in mark) {
      pen.setTransform(flat);
      pen.font = `${mark.bold ? '600 12px' : '11px'} ${theme.font}`;
      pen.textAlign = mark.align === 'middle' ? 'center' : 'left';
      Object.assign(pen, { lineWidth: 3.5, strokeStyle: theme.ground, fillStyle: mark.color });
      pen.strokeText(mark.text, ...mark.at);
      pen.fillText(mark.text, ...mark.at);
    } else {
      pen.setTransform(mark.flat ? flat : onSheet);
      if (mark.fill) {
        pen.fillStyle = mark.fill;
        pen.fill(mark.outline.path, 'evenodd');
      }
      if (!mark.stroke || !mark.width) continue;
      pen.strokeStyle = mark.stroke;
      pen.lineWidth = mark.width / (mark.flat ? 1 : k);
      pen.stroke(mark.outline.path);
    }
  }
  pen.restore();
}

/** The same marks as vectors, but for a grid, which stays an image of its cells. */
export function svgOfMarks(marks: Mark[], { k, x, y }: Camera, theme: Theme, [width, height]: Point): SVGElement {
  const transform = `translate(${x} ${y}) scale(${k})`;
  const nodes = marks.map((mark) => {
    if ('image' in mark) {
      const [left, top, across, down] = mark.box;
      const place = { x: left, y: top, width: across, height: down, transform, preserveAspectRatio: 'none' };
      return svg('image', { ...place, href: mark.image.toDataURL(), style: 'image-rendering:pixelated' });
    }
    if ('text' in mark) {
      const halo = { stroke: theme.ground, 'stroke-width': 3.5, 'paint-order': 'stroke' };
      const font = { 'font-size': mark.bold ? 12 : 11, 'font-weight': mark.bold && 600, 'text-anchor': mark.align };
      return svg('text', { x: mark.at[0], y: mark.at[1], fill: mark.color, ...font, ...halo }, mark.text);
    }
    return svg('path', {
      d: mark.outline.d,
      transform: mark.flat ? undefined : transform,
      ...paint('fill', mark.fill),
      ...paint('stroke', mark.stroke),
      'stroke-width': (mark.width ?? 0) / (mark.flat ? 1 : k),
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
