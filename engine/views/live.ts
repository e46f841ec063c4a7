// The kernel's end of the link between an output and the simulation that it shows. The other end is
// labextension/outputs/live.ts.
import { messageOf } from '../errors.js';
import { readRun } from '../run/reader.js';
import type { Simulation } from '../run/simulation.js';

/** A two-way channel to one drawn copy of an output, such as a Jupyter comm. */
export interface Comm {
  send(data: Record<string, unknown>, buffers?: ArrayBufferView[]): void;
  close(): void;
  onMessage?(data: Record<string, unknown>, ...rest: never[]): void;
  onClose?(data: Record<string, unknown>): void;
}

/** An answer or an update: JSON, and binary data beside it. */
export interface Payload {
  data: unknown;
  buffers?: ArrayBufferView[];
}

/** Serves one drawn copy of an output, for as long as that copy exists. */
export interface Service<Request> {
  /** If it throws, the page shows the error's message. */
  answer(request: Request): Payload;
  /** Called when the simulation may have changed. What it returns is pushed to the page. */
  changed?(): Payload | undefined;
}

interface LiveOutputs {
  factories: Map<string, () => Service<never>>;
  sessions: Map<Comm, { token: string; service: Service<never> }>;
  /** Set while there are sessions, which follow the run. */
  unsubscribe?(): void;
}

export const OUTPUT_TARGET = 'thalweg.output';
/** A page that is reloaded may not close its comms, so only the latest few of an output are kept. */
const MAX_COPIES = 4;
const MIN_UPDATE_INTERVAL_MS = 150;

// Only the simulation holds its services strongly, so that an output does not keep a simulation alive.
const outputsOf = new WeakMap<Simulation, LiveOutputs>();
const owners = new Map<string, { owner: WeakRef<Simulation>; channels: Set<Comm> }>();
const collected = new FinalizationRegistry<string>((token) => {
  for (const comm of owners.get(token)?.channels ?? []) comm.close();
  owners.delete(token);
});

/**
 * Registers a service for an output, and gives the token that the output stores. `open` is called for each drawn copy.
 * It may refer to `sim`, and should make any large data itself, so that this is freed with the copy.
 */
export function registerLiveOutput<Request>(sim: Simulation, open: () => Service<Request>): string {
  const token = crypto.randomUUID();
  if (!outputsOf.has(sim)) outputsOf.set(sim, { factories: new Map(), sessions: new Map() });
  outputsOf.get(sim)!.factories.set(token, open);
  owners.set(token, { owner: new WeakRef(sim), channels: new Set() });
  collected.register(sim, token);
  return token;
}

/** The simulation behind an output's token, if it is still there. */
export const simulationShownBy = (token: string): Simulation | undefined => owners.get(token)?.owner.deref();

/** Serves a page that has opened a channel with an output's token. */
export function serveOutput(comm: Comm, data: Record<string, unknown>): void {
  const token = String(data.token);
  const entry = owners.get(token);
  if (!entry || !openSession(entry.owner, comm, token)) return comm.close();
  const { owner, channels } = entry;
  channels.add(comm);
  comm.onClose = () => {
    channels.delete(comm);
    closeSession(owner, comm);
  };
  comm.onMessage = ({ id, request }) => answer(owner, comm, id, request);
  for (const oldest of [...channels].slice(0, -MAX_COPIES)) {
    oldest.close();
    oldest.onClose?.({});
  }
  comm.send({ kind: 'ready' });
}

function openSession(owner: WeakRef<Simulation>, comm: Comm, token: string): boolean {
  const sim = owner.deref();
  if (!sim) return false;
  const { factories, sessions } = outputsOf.get(sim)!;
  try {
    sessions.set(comm, { token, service: factories.get(token)!() });
  } catch {
    // The simulation no longer has what the output showed. The page goes on with its stored copy.
    return false;
  }
  outputsOf.get(sim)!.unsubscribe ??= readRun(sim).subscribe({ paused: throttledUpdate(owner) });
  return true;
}

function closeSession(owner: WeakRef<Simulation>, comm: Comm): void {
  const sim = owner.deref();
  if (!sim) return;
  const own = outputsOf.get(sim)!;
  own.sessions.delete(comm);
  if (own.sessions.size > 0) return;
  own.unsubscribe?.();
  own.unsubscribe = undefined;
}

function answer(owner: WeakRef<Simulation>, comm: Comm, id: unknown, request: unknown): void {
  const sim = owner.deref();
  const session = sim && outputsOf.get(sim)!.sessions.get(comm);
  if (!session) return comm.close();
  try {
    const { data, buffers } = session.service.answer(request as never);
    comm.send({ kind: 'answer', id, data }, buffers);
  } catch (error) {
    comm.send({ kind: 'error', id, message: messageOf(error) });
  }
}

/** A cell may step in a tight loop. Updates then take at most a fifth of the time, and the last one is always sent. */
function throttledUpdate(owner: WeakRef<Simulation>): () => void {
  let due = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const push = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const start = performance.now();
    const sim = owner.deref();
    for (const [comm, { service }] of sim ? outputsOf.get(sim)!.sessions : []) {
      try {
        const update = service.changed?.();
        if (update) comm.send({ kind: 'update', data: update.data }, update.buffers);
      } catch {
        // A view must never fail the user's step.
        comm.close();
        comm.onClose?.({});
      }
    }
    due = performance.now() + Math.max(MIN_UPDATE_INTERVAL_MS, 4 * (performance.now() - start));
  };
  return () => {
    if (performance.now() >= due) push();
    else timer ??= setTimeout(push, due - performance.now());
  };
}
