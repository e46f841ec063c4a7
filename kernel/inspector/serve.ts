// The kernel's end of the side panel. It only answers: a run goes on for as long as the panel keeps asking.
import type { Simulation } from '../../engine/api.js';
import { readRun } from '../../engine/internal.js';
import { redirectOutput } from '../cells/printing.js';
import { comms, type Comm } from '../protocol/comms.js';
import { recordUnfinishedMove } from './actions.js';
import { answer } from './answer.js';
import type { InspectorTarget, ToPanel } from './protocol.js';
import { findSimulations } from './simulations.js';

const TARGET: InspectorTarget = 'thalweg.inspector';
/** A page that is reloaded may never say that it has gone. */
const MAX_PANELS = 4;
const NOTIFY_DELAY_MS = 250;

const panels = new Set<Comm>();
const subscribed = new WeakSet<Simulation>();
let requester: Comm | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

const send = (comm: Comm, message: ToPanel): void => comm.send({ ...message });

/** Accepts side panels. Returns a function to call after an interrupt, so that Stop ends their runs too. */
export function serveInspector(): () => void {
  comms.register(TARGET, (comm) => {
    panels.add(comm);
    for (const oldest of [...panels].slice(0, -MAX_PANELS)) {
      panels.delete(oldest);
      oldest.close();
    }
    comm.onClose = () => panels.delete(comm);
    comm.onMessage = (request) => {
      const simulations = findSimulations();
      requester = comm;
      try {
        const reply = answer(request, simulations);
        if (reply.shown) subscribe(simulations.get(reply.shown.name)!);
        send(comm, reply);
      } finally {
        requester = undefined;
      }
    };
  });
  return () => {
    requester = undefined;
    redirectOutput(undefined);
    recordUnfinishedMove();
    for (const comm of panels) send(comm, { kind: 'stopped' });
  };
}

/** A timer, an output's controls or another page may move a simulation with no cell being run. */
function subscribe(sim: Simulation): void {
  if (subscribed.has(sim)) return;
  subscribed.add(sim);
  readRun(sim).subscribe({ paused });
}

function paused(): void {
  if (timer || panels.size === Number(requester !== undefined)) return;
  timer = setTimeout(() => {
    timer = undefined;
    for (const comm of panels) send(comm, { kind: 'changed' });
  }, NOTIFY_DELAY_MS);
}
