import { escapeControls, unitLabel } from '../../../engine/views/shared/format.js';
import { unpackNumbers, unpackIndices } from '../../../engine/views/shared/number-lists.js';
import type { GraphView, LinkSet } from '../../../engine/views/stored/graph.js';
import { checkColor, checkSize } from '../unpack.js';

export interface Mark {
  name: string;
  x: number;
  y: number;
  size: number;
  shape: Path2D;
  fill: string | undefined;
  value: string | undefined;
  details: string | undefined;
  landmark: boolean;
}

export interface Link {
  from: Mark;
  to: Mark;
  width: number;
  bend: number;
}

export interface Links extends Pick<LinkSet, 'label' | 'color' | 'opacity' | 'dashed' | 'arrow'> {
  links: Link[];
  hidden: boolean;
}

/** A stored graph, unpacked and checked. */
export interface Scene extends Pick<GraphView, 'width' | 'height' | 'radius' | 'labelZoom'> {
  marks: Mark[];
  linkSets: Links[];
}

export function readScene(view: GraphView): Scene {
  const { units } = view;
  const ids = unpackNumbers(units.ids);
  const classes = unpackIndices(units.classes, view.classes.length, ids.length);
  const [x, y, sizes, fills] = [units.x, units.y, units.sizes, units.fills].map((packed) =>
    unpackNumbers(packed, ids.length),
  );
  const landmarks = new Set(unpackIndices(units.landmarks, ids.length));
  const shapes = view.classes.map(({ shape }) => new Path2D(shape));
  const marks = ids.map((id, i) => ({
    name: escapeControls(unitLabel({ unitClass: view.classes[classes[i]].name, id })),
    x: x[i],
    y: y[i],
    size: checkSize(sizes[i]),
    shape: shapes[classes[i]],
    fill: Number.isNaN(fills[i]) ? undefined : checkColor(view.palette[fills[i]]),
    value: units.values?.[i],
    details: units.details?.[i],
    landmark: landmarks.has(i),
  }));
  const [width, height, radius] = [view.width, view.height, view.radius].map(checkSize);
  const linkSets = view.links.map((set) => readLinks(set, marks));
  return { width, height, radius, labelZoom: view.labelZoom, marks, linkSets };
}

function readLinks(set: LinkSet, marks: Mark[]): Links {
  const from = unpackIndices(set.from, marks.length);
  const to = unpackIndices(set.to, marks.length, from.length);
  const [widths, bends] = [set.widths, set.bends].map((packed) => unpackNumbers(packed, from.length));
  const links = from.map((source, i) => ({ from: marks[source], to: marks[to[i]], width: widths[i], bend: bends[i] }));
  return { ...set, color: checkColor(set.color), links, hidden: false };
}
