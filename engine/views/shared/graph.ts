// The geometry of a graph's links, static and live.

type Point = [x: number, y: number];

/** An arrowhead that would be shorter than this, in pixels, is left out. */
const MIN_ARROW = 3;

export interface LinkShape {
  /** The control point of a quadratic curve from the source to `end`. */
  control: Point;
  end: Point;
  /** The corners of the arrowhead; none if it is too small to draw. */
  head: Point[];
}

export interface LinkStyle {
  bend: number;
  width: number;
  /** The length of the arrowhead, before the line's width is added. */
  arrow: number;
  /** The radius of the target's mark, and the height of the label under it. */
  radius: number;
  labelHeight: number;
}

export function linkShape([x0, y0]: Point, [x1, y1]: Point, style: LinkStyle): LinkShape {
  const { bend, width, arrow, radius, labelHeight } = style;
  const control: Point = [(x0 + x1) / 2 + (y1 - y0) * bend, (y0 + y1) / 2 - (x1 - x0) * bend];
  if (arrow < MIN_ARROW) return { control, end: [x1, y1], head: [] };
  const length = Math.hypot(x1 - control[0], y1 - control[1]) || 1;
  const [dx, dy] = [(x1 - control[0]) / length, (y1 - control[1]) / length];
  const beforeTarget = (along: number, aside = 0): Point => [
    x1 - dx * along - dy * aside,
    y1 - dy * along + dx * aside,
  ];
  // An arrow that comes from below stops under the label, which would otherwise hide it.
  const tip = radius * 1.1 + (dy < -0.75 ? Math.min(labelHeight, length * 0.6) : 0);
  const size = arrow + width;
  return {
    control,
    end: beforeTarget(tip + size * 0.8),
    head: [beforeTarget(tip), beforeTarget(tip + size, size * 0.42), beforeTarget(tip + size, -size * 0.42)],
  };
}

/** The SVG path that stands for a kind of link in a legend. It is about 20 wide, and starts at the given point. */
export const linkSymbol = (dashed: boolean, [x, y]: Point): string =>
  `M${x} ${y}${dashed ? 'h5m3 0h5m3 0h4' : 'h16v-2l4 2l-4 2v-2'}`;
