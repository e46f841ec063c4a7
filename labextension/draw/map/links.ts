import { POINT } from '../../../engine/views/shared/map.js';
import { project, type Camera } from '../viewport.js';
import { lineWidth, type MapState, type Mark } from './state.js';
import { outline, layerAt } from './scene.js';

const MAX_LINKS = 2500;

/** The visible links that have the most units upstream. The others appear as the user zooms in. */
export function linkMarks(state: MapState, camera: Camera): Mark[] {
  const { scene, size, theme, hidden, upstreamMask } = state;
  const { from, to, weights } = scene.sheet.links;
  const { k, x: left, y: top } = camera;
  const isVisible = (index: number): boolean => {
    const x = scene.x[index] * k + left;
    const y = scene.y[index] * k + top;
    return x >= 0 && y >= 0 && x <= size[0] && y <= size[1];
  };
  const shown = (index: number): boolean => hidden.size === 0 || !hidden.has(layerAt(scene, index).unitClass);
  const byWeight = Array.from({ length: 256 }, (): number[] => []);
  for (let i = 0; i < from.length; i++) {
    if (
      byWeight[weights[i]].length < MAX_LINKS &&
      (isVisible(from[i]) || isVisible(to[i])) &&
      shown(from[i]) &&
      shown(to[i])
    )
      byWeight[weights[i]].push(i);
  }
  const links: number[] = [];
  for (const same of byWeight.reverse()) {
    if (links.length + same.length > MAX_LINKS && links.length > MAX_LINKS / 10) break;
    links.push(...same);
  }
  const inflows = new Map<number, number>();
  for (const i of links) inflows.set(to[i], (inflows.get(to[i]) ?? 0) + 1);
  const paths = new Map<string, string>();
  for (const i of links) {
    const [[x0, y0], [x1, y1]] = [from[i], to[i]].map((index) => project([scene.x[index], scene.y[index]], camera));
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const [ux, uy] = [(x1 - x0) / length, (y1 - y0) / length];
    // Where many links meet, as at an aquifer, they are faint so that they do not hide the others.
    const manyInflows = inflows.get(to[i])! > 9;
    const clear = scene.sheet.metres ? 1 : lineWidth(state, POINT, to[i], camera) / 2 + 3;
    const head = manyInflows || length < 11 + clear ? 0 : Math.min(7, length / 4);
    const before = (along: number, aside = 0): string =>
      `${(x1 - ux * along - uy * aside).toFixed(1)} ${(y1 - uy * along + ux * aside).toFixed(1)}`;
    const arrow = head
      ? `${before(clear)}M${before(clear + head, head / 2)}L${before(clear)}L${before(clear + head, -head / 2)}`
      : before(0);
    const style = manyInflows
      ? '0.6 0.18'
      : `${0.7 + 0.45 * (weights[i] >> 6)} ${upstreamMask && !upstreamMask[from[i]] ? 0.15 : 0.65}`;
    paths.set(style, `${paths.get(style) ?? ''}M${before(length)}L${arrow}`);
  }
  // Each line has an outline in the background colour, so that it is visible on dark and light fills.
  return [theme.background, theme.text].flatMap((stroke, inner) =>
    [...paths].map(([style, d]): Mark => {
      const [width, alpha] = style.split(' ').map(Number);
      return {
        outline: outline(d),
        inPixels: true,
        stroke,
        width: inner ? width : width + 1.4,
        alpha: inner ? alpha : alpha * 0.6,
      };
    }),
  );
}
