import { bisectRight } from 'd3-array';
import { formatTime, unitLabel } from '../../../engine/views/shared/format.js';
import type { ExploreView, Trace, UnitName, ExploreSelection } from '../../../engine/views/stored/explore.js';
import type { WhyView } from '../../../engine/views/stored/why.js';
import { element, readTheme, svg, toolButton, type Drawing } from '../dom.js';
import type { Connect } from '../connection.js';
import { createMapCanvas } from '../map/canvas.js';
import { fromStored } from '../map/codec.js';
import { composePicture } from '../map/picture.js';
import { indexOfUnit, sceneOf } from '../map/scene.js';
import { noticeNodes } from '../notices.js';
import { saveTools } from '../save.js';
import { checkColor } from '../unpack.js';
import { drawWhy } from '../why.js';
import { createHydrograph } from './hydrograph.js';
import { createPlayer } from './player.js';
import { createReadout, type UnitValue } from './readout.js';
import { createSource, fromCopy, type DisplayState } from './source.js';

const GAP = 18;
const HINT = 'Click a unit to chart it and see what drains to it; shift-click to compare.';

/** A map, a chart and a time slider. `data-origin` on it tells where its frame came from. */
export function exploreDrawing(stored: ExploreView, connect: Connect): Drawing {
  const node = element('div', 'explorer');
  // The page does not jump while the data is unpacked.
  node.style.minHeight = '480px';
  let explorer: Omit<Drawing, 'node'> | undefined;
  let disposed = false;
  return {
    node,
    showsNotices: true,
    async draw(width, theme) {
      const view = explorer ? undefined : await fromStored(stored);
      if (disposed) return;
      explorer ??= createExplorer(node, view!, connect);
      node.style.minHeight = '';
      explorer.draw(width, theme);
    },
    dispose() {
      disposed = true;
      explorer?.dispose();
    },
  };
}

function createExplorer(node: HTMLElement, view: ExploreView, connect: Connect): Omit<Drawing, 'node'> {
  const palette = view.palette.map(checkColor);
  let selection = view.start;
  let shown: DisplayState = { ...fromCopy(view, selection), origin: 'stored' };
  let colors = new Map(selection.units.map((unit, i) => [unitLabel(unit), palette[i % palette.length]]));
  let upstream = false;
  let [width, theme, chartSize] = [0, readTheme(), [0, 0]];
  let drawn: unknown[] = [];

  const map = createMapCanvas(
    `Map of ${view.subtitle}. Enter charts a unit, and Space plays`,
    shown,
    view.links,
    choose,
  );
  const chart = createHydrograph((time) => {
    player.pause();
    player.jump(bisectRight(shown.field!.times, time) - 1);
    select({ time });
  });
  const player = createPlayer((time) => select({ time }));
  const readout = createReadout(explain, (unit) => choose(unit, true));
  const list = element('select', 'select');
  list.ariaLabel = 'Variable';
  list.onchange = () => select({ key: list.value });
  const [blank, status, answer] = [element('p', 'blank'), element('p', 'note'), element('div', 'answer')];
  const side = element('div', 'side', readout.node, chart.node, blank);
  const panes = element('div', 'panes', map.node, side);
  const tools = element('div', 'tools', ...map.tools, ...saveTools(view.title, picture));
  const notices = element('div', 'notices');
  notices.role = 'status';
  node.replaceChildren(tools, notices, element('div', 'toolbar', list, map.legend), panes, player.node, status, answer);
  node.onkeydown = (event) => {
    if (event.key !== ' ' || !(event.target as HTMLElement).matches('canvas, input')) return;
    event.preventDefault();
    player.toggle();
  };

  const source = createSource(view, connect, (next, afterStep) => {
    const moved = next.sheet.width !== shown.sheet.width || next.sheet.height !== shown.sheet.height;
    shown = next;
    if (afterStep) selection = { ...selection, time: undefined };
    if (moved) layOut();
    else render();
  });

  function select(change: Partial<ExploreSelection>): void {
    source.select((selection = { ...selection, ...change }));
  }

  /** A click on empty space ends the dimming of the map, and leaves the chart as it is. */
  function choose(unit: UnitName | undefined, add: boolean): void {
    upstream = unit !== undefined;
    if (!unit) return render();
    const others = add ? selection.units.filter((other) => unitLabel(other) !== unitLabel(unit)) : [];
    const removes = add && others.length < selection.units.length;
    const kept = removes ? others : others.slice(1 - palette.length);
    // A unit keeps its colour for as long as it is on the chart.
    colors = new Map(kept.map((other) => [unitLabel(other), colors.get(unitLabel(other))!]));
    if (!removes)
      colors.set(
        unitLabel(unit),
        palette.find((color) => ![...colors.values()].includes(color))!,
      );
    select({ units: removes ? kept : [...kept, unit] });
  }

  async function explain(unit: UnitName): Promise<void> {
    player.pause();
    const { field, frame } = shown;
    const close = toolButton('Close', 'M4 4l8 8M12 4l-8 8', () => answer.replaceChildren());
    const say = (text: string, ...more: Node[]): void =>
      answer.replaceChildren(close, element('strong', 'name', text), ...more);
    say('Asking the kernel…');
    try {
      const payload = await source.connection.request<WhyView>({
        kind: 'why',
        unit,
        key: field!.key,
        time: field!.times[frame.index],
      });
      if (payload)
        say(payload.data.title, element('div', 'subtitle', payload.data.subtitle), drawWhy(payload.data, connect));
      else say('The kernel no longer holds this run. Run the cell again to ask why.');
    } catch (error) {
      say((error as Error).message);
    }
  }

  function unitValues(): UnitValue[] {
    const { sheet, frame, traces, field } = shown;
    return selection.units.map((unit) => {
      const unitIndex = indexOfUnit(sceneOf(sheet), unit);
      // A unit that the map leaves out may still have its line.
      const trace = traces.find(({ name }) => name === unitLabel(unit));
      const value =
        unitIndex === undefined
          ? trace?.values[trace.times.indexOf(field!.times[frame.index])]
          : frame.values[unitIndex];
      return { unit, color: colors.get(unitLabel(unit))!, value: value ?? NaN };
    });
  }

  /** Whether any of these has changed since the last call with that slot. */
  function isNew(slot: number, ...things: unknown[]): boolean {
    const before = drawn[slot] as unknown[] | undefined;
    drawn[slot] = things;
    return before?.length !== things.length || things.some((thing, i) => thing !== before[i]);
  }

  function render(): void {
    const { sheet, choices, field, frame, traces, rain, alerts, origin } = shown;
    const chosen = unitValues();
    const attribute = choices.find(({ key }) => key === field?.key)?.attribute;
    const timed = field !== null && field.times.length > 0;
    const coloring = field && (timed || attribute) ? { scale: field.scale, values: frame.values } : undefined;
    map.show({ sheet, coloring, chosen, upstream });
    player.show(field, frame.index);
    readout.show(field, chosen, origin === 'live');
    if (isNew(0, JSON.stringify(choices))) list.replaceChildren(...optionsOf(shown));
    if (isNew(1, choices, field?.key)) list.value = field?.key ?? '';
    if (isNew(3, JSON.stringify(alerts.notices))) notices.replaceChildren(...noticeNodes(alerts.notices));
    list.hidden = choices.length === 0;
    chart.node.hidden = !timed;
    blank.hidden = timed;
    blank.textContent = attribute
      ? 'An attribute does not change over time.'
      : 'There are no values yet. They appear here as the simulation is stepped.';
    if (timed) {
      const colorOf = ({ name }: Trace): string => colors.get(name) ?? theme.axis;
      const height = Math.max(160, chartSize[1] - (panes.dataset.stacked === 'true' ? 0 : readout.node.offsetHeight));
      if (
        isNew(
          2,
          field,
          rain,
          alerts.changes,
          colors,
          height,
          ...traces.map((trace) => (origin === 'live' ? trace : trace.name)),
        )
      ) {
        chart.draw({ field, traces, colorOf, rain, changes: alerts.changes ?? [] }, chartSize[0], height, theme);
      }
      chart.point(field.times[frame.index], chosen);
    }
    status.textContent = [originOf(shown), ...sheet.notes, HINT].join(' ');
    node.dataset.origin = origin;
  }

  function layOut(): void {
    const stacked = width < 720 || (shown.sheet.width > 2.6 * shown.sheet.height && sceneOf(shown.sheet).x.length > 6);
    const mapWidth = stacked ? width : Math.round(width * 0.56);
    panes.dataset.stacked = String(stacked);
    panes.style.gridTemplateColumns = stacked ? '100%' : `${mapWidth}px minmax(0, 1fr)`;
    map.show({ sheet: shown.sheet });
    const height = map.resize(mapWidth, theme, stacked ? 200 : 340, stacked ? 420 : 520);
    chartSize = stacked ? [width, 230] : [width - mapWidth - GAP, height];
    drawn = [];
    render();
  }

  function picture(): string {
    const { sheet, field, frame, thinning, alerts } = shown;
    const when = field?.times.length ? ` · ${formatTime(field.times[frame.index])}` : '';
    const caption = {
      title: view.title,
      subtitle: view.subtitle + when,
      notes: [...sheet.notes, ...(thinning ? [originOf(shown)] : [])],
      notices: alerts.notices,
    };
    if (!when) return composePicture(caption, sheet, field?.scale, theme, [map.toSvg()]);
    const names = unitValues().map(({ unit, color }) =>
      svg('tspan', { fill: color, 'font-weight': 600 }, `${unitLabel(unit)}\u2003`),
    );
    const key = svg(
      'text',
      { y: 12, fill: theme.text },
      ...names,
      field!.observed.map(({ name }) => `○ ${name}`).join('\u2003'),
    );
    const pane = svg(
      'svg',
      { width: chartSize[0], height: chartSize[1] + 22 },
      key,
      svg('g', { transform: 'translate(0 22)' }, chart.toSvg()),
    );
    return composePicture(caption, sheet, field!.scale, theme, [map.toSvg(), pane]);
  }

  return {
    draw(nextWidth, nextTheme) {
      [width, theme] = [nextWidth, nextTheme];
      layOut();
    },
    dispose() {
      source.dispose();
      player.pause();
      map.dispose();
    },
  };
}

function optionsOf({ choices }: DisplayState): HTMLElement[] {
  return ['Variables', 'Attributes'].flatMap((label, i) => {
    const own = choices.filter(({ attribute }) => attribute === (i === 1));
    const group = element('optgroup', 'choices', ...own.map((choice) => new Option(choice.label, choice.key)));
    return own.length > 0 ? [Object.assign(group, { label })] : [];
  });
}

function originOf({ origin, thinning }: DisplayState): string {
  if (origin === 'live') return 'Live: it follows the simulation.';
  const copy = `the notebook's copy${thinning && `, ${thinning}`}.`;
  return origin === 'busy' ? `While the kernel is busy, this is ${copy}` : `This is ${copy}`;
}
