import { formatOnScale, unitLabel } from '../../../engine/views/shared/format.js';
import { RING } from '../../../engine/views/shared/map.js';
import type { UnitName } from '../../../engine/views/stored/explore.js';
import type { Scale, Sheet } from '../../../engine/views/stored/map.js';
import { element, readTheme, type Theme } from '../dom.js';
import { createStage, type Camera, type Point } from '../stage.js';
import { createBackdrop } from './backdrop.js';
import { legendOf } from './legend.js';
import { girth, type Look } from './look.js';
import { landMarks, topMarks } from './marks.js';
import { paintMarks, svgOfMarks } from './render.js';
import { placeOf, sceneOf, tierAt, unitAt, upstreamOf } from './scene.js';
import { colorsOf, NONE, paintSquares, shadesOf } from './shades.js';

/** What a map canvas shows. */
export interface Content {
  sheet: Sheet;
  coloring?: { scale: Scale; values: ArrayLike<number> };
  chosen?: { unit: UnitName; color: string }[];
  /** Whether all that does not drain to the chosen units is dimmed. */
  upstream?: boolean;
}

/** A map with its legend, as both `graph` and `explore` show it. */
export interface Board {
  node: HTMLElement;
  legend: HTMLElement;
  tools: HTMLElement[];
  show(content: Content): void;
  resize(width: number, theme: Theme, least: number, most: number): number;
  /** What is on the canvas now. */
  toSvg(): SVGElement;
  dispose(): void;
}

const REACH = 4;

export function createBoard(
  label: string,
  first: Content,
  links: boolean,
  pick?: (unit: UnitName | undefined, shift: boolean) => void,
): Board {
  const legend = element('div', 'legend');
  const probe = document.createElement('canvas').getContext('2d')!;
  const look: Look = {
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
  let keyed: unknown[] = [];

  const backdrop = createBackdrop(look, () => stage.repaint());
  const stage = createStage(label, {
    paint(pen, camera, focus) {
      backdrop.paint(pen, camera);
      paintMarks(pen, topMarks(look, camera, focus), camera, look.theme);
    },
    size: () => look.scene.x.length,
    locate(place) {
      const { scene, hidden } = look;
      return hidden.size > 0 && hidden.has(tierAt(scene, place).unitClass)
        ? undefined
        : [scene.x[place], scene.y[place]];
    },
    find: (point, camera) => find(look, probe, point, camera),
    describe(place) {
      const { coloring } = content;
      const value =
        coloring &&
        `${coloring.scale.label.replace(/, log scale$/, '')}: ${formatOnScale(coloring.values[place], coloring.scale)}`;
      return [unitLabel(unitAt(look.scene, place)), ...(value ? [value] : [])];
    },
    pick: (place, shift) => pick?.(place === undefined ? place : unitAt(look.scene, place), shift),
  });

  function show(next: Content): void {
    const { sheet, coloring, chosen = [], upstream } = (content = next);
    const scene = sceneOf(sheet);
    if (coloring && coloring.values.length !== scene.x.length) throw new Error('its values do not match its units');
    if (scene !== look.scene) {
      stage.blur();
      freeImages();
      choice = '';
    }
    look.scene = scene;
    look.colors = coloring && colorsOf(coloring.scale, look.theme);
    look.shades = coloring && shadesOf(coloring.scale, coloring.values);
    look.ordered = Boolean(coloring?.scale.darkColors);
    if (choice !== JSON.stringify([chosen, upstream])) {
      choice = JSON.stringify([chosen, upstream]);
      look.chosen = chosen.flatMap(({ unit, color }) =>
        [placeOf(scene, unit) ?? []].flat().map((place) => ({ place, color })),
      );
      look.lit =
        upstream && look.chosen.length > 0
          ? upstreamOf(
              scene,
              look.chosen.map(({ place }) => place),
            )
          : undefined;
    }
    for (const tier of scene.tiers.filter(({ raster }) => raster)) {
      if (!look.images.has(tier)) look.images.set(tier, document.createElement('canvas'));
      paintSquares(look.images.get(tier)!, tier, look.colors, look.shades, look.lit);
    }
    // The legend is kept between frames, or it would lose the keyboard focus.
    const keys = [scene, coloring?.scale, look.theme.dark];
    if (keys.some((key, i) => key !== keyed[i])) legend.replaceChildren(...legendOf(look, coloring?.scale, changed));
    keyed = keys;
    if (look.size[0] > 0) changed();
  }

  function changed(): void {
    backdrop.forget();
    stage.repaint();
  }

  function freeImages(): void {
    for (const image of look.images.values()) image.width = image.height = 0;
    look.images.clear();
  }

  return {
    node: stage.node,
    legend,
    tools: stage.tools,
    show,
    resize(width, theme, least, most) {
      const { sheet, tiers } = look.scene;
      const margin = sheet.metres ? 22 : 44;
      const height = Math.round(
        Math.max(least, Math.min(most, ((width - 2 * margin) * sheet.height) / sheet.width + 2 * margin)),
      );
      const k = Math.max(1e-6, Math.min((width - 2 * margin) / sheet.width, (height - 2 * margin) / sheet.height));
      Object.assign(look, { theme, size: [width, height] });
      show(content);
      const finest = Math.max(0, ...tiers.map(({ raster }) => (raster ? Math.max(raster.across, raster.down) / 8 : 0)));
      stage.resize(
        width,
        height,
        { k, x: (width - sheet.width * k) / 2, y: (height - sheet.height * k) / 2 },
        Math.max(64, finest),
      );
      return height;
    },
    toSvg() {
      const camera = stage.camera();
      return svgOfMarks([...landMarks(look, camera), ...topMarks(look, camera)], camera, look.theme, look.size);
    },
    dispose() {
      stage.dispose();
      backdrop.forget();
      freeImages();
    },
  };
}

/** The uppermost unit at a point; one that has a value comes before one that has none. */
function find(look: Look, probe: CanvasRenderingContext2D, point: Point, camera: Camera): number | undefined {
  const { scene, shades, hidden } = look;
  const [x, y] = [(point[0] - camera.x) / camera.k, (point[1] - camera.y) / camera.k];
  const hits = scene.tiers.toReversed().flatMap((tier): number[] => {
    const { raster, owners, first, shapes, unitClass } = tier;
    if (hidden.has(unitClass)) return [];
    if (raster) {
      const { box, across, down } = raster;
      const [col, row] = [Math.floor(((x - box[0]) / box[2]) * across), Math.floor(((y - box[1]) / box[3]) * down)];
      return col >= 0 && col < across && owners![row * across + col] >= 0 ? [first + owners![row * across + col]] : [];
    }
    const near = 20 / camera.k;
    const under = shapes.filter(({ box, kind, place, path }) => {
      if (x < box[0] - near || y < box[1] - near || x > box[2] + near || y > box[3] + near) return false;
      if (kind === RING) return probe.isPointInPath(path, x, y, 'evenodd');
      Object.assign(probe, {
        lineCap: 'round',
        lineJoin: 'round',
        lineWidth: (girth(look, kind, place, camera) + 2 * REACH) / camera.k,
      });
      return probe.isPointInStroke(path, x, y);
    });
    const distance = (place: number): number => Math.hypot(scene.x[place] - x, scene.y[place] - y);
    return under.map(({ place }) => place).sort((a, b) => distance(a) - distance(b));
  });
  return hits.find((place) => shades?.[place] !== NONE) ?? hits[0];
}
