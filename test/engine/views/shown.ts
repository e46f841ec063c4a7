import { SaxesParser } from 'saxes';
import { setDisplaySink } from '../../../engine/views/display.js';
import { unpackNumbers } from '../../../engine/views/shared/number-lists.js';
import type { ChartView, LinePanel } from '../../../engine/views/stored/chart.js';
import type { GraphView } from '../../../engine/views/stored/graph.js';

export const CHART = 'application/vnd.thalweg.chart.v1+json';
export const GRAPH = 'application/vnd.thalweg.graph.v1+json';

/** Text that would do harm, or change, if anything read it as markup, TeX or a template. */
export const HOSTILE = `<b>"&lt;'$x$%{y}`;
export const SCRIPT = `</text><script>window.harmed = true</script><img src=x onerror="window.harmed = true">`;

/** The bundles that `act` displays, as a notebook would store them. */
export function bundles(act: () => void) {
  const sent = [];
  setDisplaySink((bundle) => sent.push(JSON.parse(JSON.stringify(bundle))));
  act();
  return sent;
}

export const chartOf = (act: () => void) => bundles(act)[0][CHART] as ChartView & { panels: LinePanel[] };

/** A displayed graph, with its units by name and its links as pairs of those. */
export function graphOf(act: () => void) {
  const view: GraphView = bundles(act)[0][GRAPH];
  const { classes, ids, x, y, fills, landmarks } = view.units;
  const [kinds, xs, ys, shades] = [classes, x, y, fills].map((packed) => unpackNumbers(packed));
  const units = unpackNumbers(ids).map((id, i) => ({
    name: `${view.classes[kinds[i]].name}#${id}`,
    x: xs[i],
    y: ys[i],
    color: view.palette[shades[i]] as string | undefined,
    value: view.units.values?.[i],
  }));
  const links = (label: RegExp) =>
    view.links
      .filter((set) => label.test(set.label))
      .flatMap((set) => {
        const [from, to, bends] = [set.from, set.to, set.bends].map((packed) => unpackNumbers(packed));
        return from.map((source, i) => ({ from: units[source], to: units[to[i]], bend: bends[i] }));
      });
  const unit = (name: string) => units.find((each) => each.name === name)!;
  return { view, units, unit, links, landmarks: unpackNumbers(landmarks).map((i) => units[i].name) };
}

/** The tags and texts of an SVG. Throws unless it is well-formed XML with only finite numbers. */
export function readSvg(svg: string) {
  const [tags, texts] = [new Set<string>(), [] as string[]];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    tags.add(name);
    if (/NaN|Infinity|undefined/.test(Object.values(attributes).join())) throw new Error(`<${name}> has a bad number`);
  });
  parser.on('text', (text) => texts.push(text));
  parser.write(svg).close();
  return { tags, texts };
}
