import { bisectRight, sum } from 'd3-array';
import type { Alerts, ExploreState } from '../../../engine/views/explore/protocol.js';
import { formatInteger, unitLabel } from '../../../engine/views/shared/format.js';
import type { ExploreView, Trace, ExploreSelection } from '../../../engine/views/stored/explore.js';
import type { Connect, Connection, Payload } from '../connection.js';
import { fromPayload, fromStored } from '../map/codec.js';
import { indexOfUnit, sceneOf } from '../map/scene.js';

const MIME = 'application/vnd.thalweg.explore.v1+json';
/** If the kernel has not answered in this time, it is taken to be busy and the stored copy is shown. */
const BUSY_TIMEOUT_MS = 1500;
/** How long the simulation must be idle before the notebook's copy is updated. */
const IDLE_MS = 1000;
/** With a million units the update blocks the kernel for seconds, so a large landscape waits longer. */
const IDLE_MS_PER_UNIT = 0.03;

export interface DisplayState extends ExploreState {
  origin: 'live' | 'stored' | 'busy';
  /** What the stored copy leaves out. */
  thinning: string;
}

/** Gives the explorer the data for its selection: from the kernel if there is one, and else from the notebook. */
export interface Source {
  connection: Connection;
  /** Earlier selections that are still waiting may be skipped. */
  select(selection: ExploreSelection): void;
  dispose(): void;
}

/** `afterStep` is true for an update that the kernel has pushed after a step. */
export function createSource(
  first: ExploreView,
  connect: Connect,
  show: (shown: DisplayState, afterStep: boolean) => void,
): Source {
  let view = first;
  let selection = view.start;
  let live: ExploreState | undefined;
  let asking = false;
  let checking = false;
  let kernelBusy = false;
  let busyTimer = 0;
  let idleTimer = 0;

  const showStored = (): void =>
    show({ ...fromCopy(view, selection), origin: connection.live && kernelBusy ? 'busy' : 'stored' }, false);

  function take(payload: Payload): DisplayState {
    live = { ...live!, ...fromPayload<Partial<ExploreState>>(payload) };
    return { ...live, origin: 'live', thinning: '' };
  }

  async function ask(): Promise<void> {
    if (asking) return;
    asking = true;
    const asked = selection;
    busyTimer = window.setTimeout(() => ((kernelBusy = true), showStored()), BUSY_TIMEOUT_MS);
    // A kernel that cannot show it any more leaves the stored copy.
    const payload = await connection.request({ kind: 'show', ...asked }).catch(() => undefined);
    clearTimeout(busyTimer);
    const superseded = kernelBusy && selection !== asked;
    asking = kernelBusy = false;
    if (!payload) return showStored();
    const shown = take(payload);
    if (!superseded) show(shown, false);
    if (selection !== asked) void ask();
  }

  async function renewCopy(): Promise<void> {
    const payload = await connection.request<Record<string, unknown>>({ kind: 'copy' }).catch(() => undefined);
    if (!payload) return;
    connection.store?.(payload.data);
    view = await fromStored(payload.data[MIME] as ExploreView);
  }

  function renewCopyLater({ sheet }: ExploreState): void {
    clearTimeout(idleTimer);
    idleTimer = window.setTimeout(renewCopy, IDLE_MS + IDLE_MS_PER_UNIT * sum(sheet.layers, ({ total }) => total));
  }

  /** The kernel pushes an update after a step, but the model may change with no step at all. */
  async function checkAlerts(): Promise<void> {
    if (checking || !live) return;
    checking = true;
    const answer = await connection.request<Alerts>({ kind: 'alerts' }).catch(() => undefined);
    checking = false;
    if (!answer || !live || JSON.stringify(answer.data) === JSON.stringify(live.alerts)) return;
    live = { ...live, alerts: answer.data };
    show({ ...live, origin: 'live', thinning: '' }, false);
    renewCopyLater(live);
  }

  const connection = connect(view.token, {
    state(isLive) {
      live = undefined;
      if (isLive) void ask();
      else showStored();
    },
    update(payload) {
      const shown = take(payload);
      selection = { ...selection, time: undefined };
      // The kernel sends updates while a cell steps, so there is no need to show the stored copy.
      clearTimeout(busyTimer);
      if (shown.field?.key === selection.key || !asking) show(shown, true);
      renewCopyLater(shown);
    },
    codeRan: () => void checkAlerts(),
  });

  return {
    connection,
    select(next) {
      selection = next;
      if (connection.live) void ask();
      if (!live || kernelBusy) showStored();
    },
    dispose() {
      clearTimeout(busyTimer);
      clearTimeout(idleTimer);
      show = () => undefined;
    },
  };
}

/** The data for a selection, from the stored copy. */
export function fromCopy(
  { sheet, choices, fields, rain, notices, changes }: ExploreView,
  selection: ExploreSelection,
): Omit<DisplayState, 'origin'> {
  const field = fields.find(({ key }) => key === selection.key) ?? fields.at(0);
  const common = { sheet, choices, rain: rain ?? null, alerts: { notices, changes } };
  if (!field)
    return { ...common, field: null, frame: { index: 0, values: new Float64Array() }, traces: [], thinning: '' };
  const scene = sceneOf(sheet);
  const size = scene.x.length;
  const { times, frames, total } = field;
  const index = Math.max(0, bisectRight(times, selection.time ?? Infinity) - 1);
  let coarse = false;
  const traces = selection.units.flatMap((unit): Trace[] => {
    const [name, unitIndex] = [unitLabel(unit), indexOfUnit(scene, unit)];
    const whole = field.traces.find((trace) => trace.name === name);
    if (whole || unitIndex === undefined) return whole ? [whole] : [];
    coarse = true;
    return [{ name, times, values: times.map((_, i) => frames[i * size + unitIndex]) }];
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
