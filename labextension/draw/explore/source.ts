import { bisectRight, sum } from 'd3-array';
import type { Alerts, Showing } from '../../../engine/views/explore/protocol.js';
import { formatInteger, unitLabel } from '../../../engine/views/shared/format.js';
import type { ExploreView, Trace, Wish } from '../../../engine/views/stored/explore.js';
import type { Connect, Link, Parcel } from '../link.js';
import { fromParcel, fromStored } from '../map/codec.js';
import { placeOf, sceneOf } from '../map/scene.js';

const MIME = 'application/vnd.thalweg.explore.v1+json';
/** If the kernel has not answered in this time, it is taken to be busy and the stored copy is shown. */
const PATIENCE_MS = 1500;
/** How long the simulation must be idle before the notebook's copy is updated. */
const REST_MS = 1000;
/** With a million units the update blocks the kernel for seconds, so a large landscape waits longer. */
const REST_MS_A_UNIT = 0.03;

export interface Shown extends Showing {
  origin: 'live' | 'stored' | 'busy';
  /** What the stored copy leaves out. */
  thinning: string;
}

/** Gives the explorer the data for its selection: from the kernel if there is one, and else from the notebook. */
export interface Source {
  link: Link;
  /** Earlier selections that are still waiting may be skipped. */
  want(wish: Wish): void;
  dispose(): void;
}

/** `afterStep` is true for an update that the kernel has pushed after a step. */
export function createSource(
  first: ExploreView,
  connect: Connect,
  show: (shown: Shown, stepped: boolean) => void,
): Source {
  let view = first;
  let wish = view.start;
  let live: Showing | undefined;
  let asking = false;
  let checking = false;
  let late = false;
  let patience = 0;
  let rest = 0;

  const showStored = (): void =>
    show({ ...fromCopy(view, wish), origin: link.live && late ? 'busy' : 'stored' }, false);

  function take(parcel: Parcel): Shown {
    live = { ...live!, ...fromParcel<Partial<Showing>>(parcel) };
    return { ...live, origin: 'live', thinning: '' };
  }

  async function ask(): Promise<void> {
    if (asking) return;
    asking = true;
    const asked = wish;
    patience = window.setTimeout(() => ((late = true), showStored()), PATIENCE_MS);
    // A kernel that cannot show it any more leaves the stored copy.
    const parcel = await link.ask({ kind: 'show', ...asked }).catch(() => undefined);
    clearTimeout(patience);
    const overtaken = late && wish !== asked;
    asking = late = false;
    if (!parcel) return showStored();
    const shown = take(parcel);
    if (!overtaken) show(shown, false);
    if (wish !== asked) void ask();
  }

  async function renewCopy(): Promise<void> {
    const parcel = await link.ask<Record<string, unknown>>({ kind: 'copy' }).catch(() => undefined);
    if (!parcel) return;
    link.store?.(parcel.data);
    view = await fromStored(parcel.data[MIME] as ExploreView);
  }

  function renewCopyLater({ sheet }: Showing): void {
    clearTimeout(rest);
    rest = window.setTimeout(renewCopy, REST_MS + REST_MS_A_UNIT * sum(sheet.layers, ({ total }) => total));
  }

  /** The kernel pushes an update after a step, but the model may change with no step at all. */
  async function checkAlerts(): Promise<void> {
    if (checking || !live) return;
    checking = true;
    const answer = await link.ask<Alerts>({ kind: 'alerts' }).catch(() => undefined);
    checking = false;
    if (!answer || !live || JSON.stringify(answer.data) === JSON.stringify(live.alerts)) return;
    live = { ...live, alerts: answer.data };
    show({ ...live, origin: 'live', thinning: '' }, false);
    renewCopyLater(live);
  }

  const link = connect(view.token, {
    state(isLive) {
      live = undefined;
      if (isLive) void ask();
      else showStored();
    },
    update(parcel) {
      const shown = take(parcel);
      wish = { ...wish, time: undefined };
      // The kernel sends updates while a cell steps, so there is no need to show the stored copy.
      clearTimeout(patience);
      if (shown.field?.key === wish.key || !asking) show(shown, true);
      renewCopyLater(shown);
    },
    codeRan: () => void checkAlerts(),
  });

  return {
    link,
    want(next) {
      wish = next;
      if (link.live) void ask();
      if (!live || late) showStored();
    },
    dispose() {
      clearTimeout(patience);
      clearTimeout(rest);
      show = () => undefined;
    },
  };
}

/** The data for a selection, from the stored copy. */
export function fromCopy(
  { sheet, choices, fields, rain, notices, changes }: ExploreView,
  wish: Wish,
): Omit<Shown, 'origin'> {
  const field = fields.find(({ key }) => key === wish.key) ?? fields.at(0);
  const common = { sheet, choices, rain: rain ?? null, alerts: { notices, changes } };
  if (!field)
    return { ...common, field: null, frame: { index: 0, values: new Float64Array() }, traces: [], thinning: '' };
  const scene = sceneOf(sheet);
  const size = scene.x.length;
  const { times, frames, total } = field;
  const index = Math.max(0, bisectRight(times, wish.time ?? Infinity) - 1);
  let coarse = false;
  const traces = wish.units.flatMap((unit): Trace[] => {
    const [name, place] = [unitLabel(unit), placeOf(scene, unit)];
    const whole = field.traces.find((trace) => trace.name === name);
    if (whole || place === undefined) return whole ? [whole] : [];
    coarse = true;
    return [{ name, times, values: times.map((_, i) => frames[i * size + place]) }];
  });
  const dates = `thinned to ${times.length} of ${formatInteger(total)} dates${coarse ? ', so the chart may miss a peak' : ''}`;
  const thinning = times.length < total ? dates : '';
  return {
    ...common,
    field,
    frame: { index, values: frames.subarray(index * size, (index + 1) * size) },
    traces,
    thinning,
  };
}
