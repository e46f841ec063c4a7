import { formatOnScale, unitLabel } from '../../../engine/views/shared/format.js';
import { RING } from '../../../engine/views/shared/map.js';
import type { UnitName } from '../../../engine/views/stored/explore.js';
import type { MapScale, MapGeometry } from '../../../engine/views/stored/map.js';
import { element, readTheme, type Theme } from '../dom.js';
import { createViewport, type Camera, type Point } from '../viewport.js';
import { createBaseMap } from './base-map.js';
import { legendOf } from './legend.js';
import { lineWidth, type MapState } from './state.js';
import { baseMarks, overlayMarks } from './marks.js';
import { paintMarks, svgOfMarks } from './render.js';
import { indexOfUnit, sceneOf, layerAt, unitAt, upstreamOf } from './scene.js';
import { colorsOf, NO_VALUE, paintSquares, colorIndicesOf } from './colors.js';

/** What a map canvas shows. */
export interface MapContent {
  sheet: MapGeometry;
  coloring?: { scale: MapScale; values: ArrayLike<number> };
  chosen?: { unit: UnitName; color: string }[];
  /** Whether all that does not drain to the chosen units is dimmed. */
  upstream?: boolean;
}

/** A map with its legend, as both `graph` and `explore` show it. */
export interface MapCanvas {
  node: HTMLElement;
  legend: HTMLElement;
  tools: HTMLElement[];
  show(content: MapContent): void;
  resize(width: number, theme: Theme, least: number, most: number): number;
  /** What is on the canvas now. */
  toSvg(): SVGElement;
  dispose(): void;
}

const HIT_DISTANCE = 4;

export function createMapCanvas(
  label: string,
  first: MapContent,
  links: boolean,
  pick?: (unit: UnitName | undefined, shift: boolean) => void,
): MapCanvas {
  const legend = element('div', 'legend');
  const hitTester = document.createElement('canvas').getContext('2d')!;
  const state: MapState = {
    scene: sceneOf(first.sheet),
    theme: readTheme(),
    size: [0, 0],
    ordered: false,
    chosen: [],
    hidden: new Set(),
    links,
    images: new Map(),
  };
  let content = first;
  let choice = '';
  let legendInputs: unknown[] = [];

  const baseMap = createBaseMap(state, () => viewport.repaint());
  const viewport = createViewport(label, {
    paint(context, camera, focus) {
      baseMap.paint(context, camera);
      paintMarks(context, overlayMarks(state, camera, focus), camera, state.theme);
    },
    size: () => state.scene.x.length,
    locate(index) {
      const { scene, hidden } = state;
      return hidden.size > 0 && hidden.has(layerAt(scene, index).unitClass)
        ? undefined
        : [scene.x[index], scene.y[index]];
    },
    find: (point, camera) => find(state, hitTester, point, camera),
    describe(index) {
      const { coloring } = content;
      const value =
        coloring &&
        `${coloring.scale.label.replace(/, log scale$/, '')}: ${formatOnScale(coloring.values[index], coloring.scale)}`;
      return [unitLabel(unitAt(state.scene, index)), ...(value ? [value] : [])];
    },
    pick: (index, shift) => pick?.(index === undefined ? index : unitAt(state.scene, index), shift),
  });

  function show(next: MapContent): void {
    const { sheet, coloring, chosen = [], upstream } = (content = next);
    const scene = sceneOf(sheet);
    if (coloring && coloring.values.length !== scene.x.length) throw new Error('its values do not match its units');
    if (scene !== state.scene) {
      viewport.blur();
      freeImages();
      choice = '';
    }
    state.scene = scene;
    state.colors = coloring && colorsOf(coloring.scale, state.theme);
    state.colorIndices = coloring && colorIndicesOf(coloring.scale, coloring.values);
    state.ordered = Boolean(coloring?.scale.darkColors);
    if (choice !== JSON.stringify([chosen, upstream])) {
      choice = JSON.stringify([chosen, upstream]);
      state.chosen = chosen.flatMap(({ unit, color }) =>
        [indexOfUnit(scene, unit) ?? []].flat().map((index) => ({ index, color })),
      );
      state.upstreamMask =
        upstream && state.chosen.length > 0
          ? upstreamOf(
              scene,
              state.chosen.map(({ index }) => index),
            )
          : undefined;
    }
    for (const sceneLayer of scene.layers.filter(({ raster }) => raster)) {
      if (!state.images.has(sceneLayer)) state.images.set(sceneLayer, document.createElement('canvas'));
      paintSquares(state.images.get(sceneLayer)!, sceneLayer, state.colors, state.colorIndices, state.upstreamMask);
    }
    // The legend is kept between frames, or it would lose the keyboard focus.
    const keys = [scene, coloring?.scale, state.theme.dark];
    if (keys.some((key, i) => key !== legendInputs[i]))
      legend.replaceChildren(...legendOf(state, coloring?.scale, changed));
    legendInputs = keys;
    if (state.size[0] > 0) changed();
  }

  function changed(): void {
    baseMap.invalidate();
    viewport.repaint();
  }

  function freeImages(): void {
    for (const image of state.images.values()) image.width = image.height = 0;
    state.images.clear();
  }

  return {
    node: viewport.node,
    legend,
    tools: viewport.tools,
    show,
    resize(width, theme, least, most) {
      const { sheet, layers } = state.scene;
      const margin = sheet.metres ? 22 : 44;
      const height = Math.round(
        Math.max(least, Math.min(most, ((width - 2 * margin) * sheet.height) / sheet.width + 2 * margin)),
      );
      const k = Math.max(1e-6, Math.min((width - 2 * margin) / sheet.width, (height - 2 * margin) / sheet.height));
      Object.assign(state, { theme, size: [width, height] });
      show(content);
      const finest = Math.max(
        0,
        ...layers.map(({ raster }) => (raster ? Math.max(raster.across, raster.down) / 8 : 0)),
      );
      viewport.resize(
        width,
        height,
        { k, x: (width - sheet.width * k) / 2, y: (height - sheet.height * k) / 2 },
        Math.max(64, finest),
      );
      return height;
    },
    toSvg() {
      const camera = viewport.camera();
      return svgOfMarks([...baseMarks(state, camera), ...overlayMarks(state, camera)], camera, state.theme, state.size);
    },
    dispose() {
      viewport.dispose();
      baseMap.invalidate();
      freeImages();
    },
  };
}

/** The uppermost unit at a point; one that has a value comes before one that has none. */
function find(state: MapState, hitTester: CanvasRenderingContext2D, point: Point, camera: Camera): number | undefined {
  const { scene, colorIndices, hidden } = state;
  const [x, y] = [(point[0] - camera.x) / camera.k, (point[1] - camera.y) / camera.k];
  const hits = scene.layers.toReversed().flatMap((sceneLayer): number[] => {
    const { raster, owners, first, shapes, unitClass } = sceneLayer;
    if (hidden.has(unitClass)) return [];
    if (raster) {
      const { box, across, down } = raster;
      const [col, row] = [Math.floor(((x - box[0]) / box[2]) * across), Math.floor(((y - box[1]) / box[3]) * down)];
      return col >= 0 && col < across && owners![row * across + col] >= 0 ? [first + owners![row * across + col]] : [];
    }
    const near = 20 / camera.k;
    const under = shapes.filter(({ box, kind, index, path }) => {
      if (x < box[0] - near || y < box[1] - near || x > box[2] + near || y > box[3] + near) return false;
      if (kind === RING) return hitTester.isPointInPath(path, x, y, 'evenodd');
      Object.assign(hitTester, {
        lineCap: 'round',
        lineJoin: 'round',
        lineWidth: (lineWidth(state, kind, index, camera) + 2 * HIT_DISTANCE) / camera.k,
      });
      return hitTester.isPointInStroke(path, x, y);
    });
    const distance = (index: number): number => Math.hypot(scene.x[index] - x, scene.y[index] - y);
    return under.map(({ index }) => index).sort((a, b) => distance(a) - distance(b));
  });
  return hits.find((index) => colorIndices?.[index] !== NO_VALUE) ?? hits[0];
}
