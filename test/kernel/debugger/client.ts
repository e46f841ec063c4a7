import { afterEach, beforeEach } from 'vitest';
import { type Kernel, sharedKernel } from '../../support/kernel.js';

interface Row {
  name: string;
  value: string;
  variablesReference: number;
}

/** Asks what JupyterLab's debugger asks. */
export class Client {
  private serial = 0;
  private stopsSeen = 0;

  constructor(readonly kernel: Kernel) {}

  request(command: string, given: object = {}) {
    const content = { type: 'request', seq: ++this.serial, command, arguments: given };
    return this.kernel.request('debug_request', content, 'control');
  }

  async ask(command: string, given: object = {}) {
    const { success, message, body } = await this.request(command, given);
    if (!success) throw new Error(`${command}: ${message}`);
    return body;
  }

  /** Sets a cell's breakpoints, and gives its path. */
  async mark(code: string, ...lines: number[]): Promise<string> {
    const { sourcePath: path } = await this.ask('dumpCell', { code });
    await this.ask('setBreakpoints', { source: { path }, breakpoints: lines.map((line) => ({ line })) });
    return path;
  }

  /** The pauses that no test has waited for. */
  unseenStops() {
    return this.kernel.received.filter(({ content }) => content.event === 'stopped').slice(this.stopsSeen);
  }

  /** Waits for the next pause, and gives the stack as `function:line`. */
  async stopped(): Promise<string> {
    await this.kernel.until((message) => message.content.event === 'stopped' && message === this.unseenStops()[0]);
    this.stopsSeen++;
    const { stackFrames } = await this.ask('stackTrace', { threadId: 1 });
    return stackFrames.map(({ name, line }: { name: string; line: number }) => `${name}:${line}`).join(' ');
  }

  /** Presses buttons, and gives the stack after each. */
  async press(...commands: string[]) {
    const stacks = [];
    for (const command of commands) {
      await this.ask(command, { threadId: 1 });
      stacks.push(await this.stopped());
    }
    return stacks;
  }

  /** The rows of a scope of the top frame, or of what unfolds from it by these names. */
  async rows(...names: string[]): Promise<Record<string, string>> {
    let rows: Row[] = (await this.ask('scopes', { frameId: 1 })).scopes;
    for (const name of names) {
      const { variablesReference } = rows.find((row) => row.name === name)!;
      rows = (await this.ask('variables', { variablesReference })).variables;
    }
    return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  }

  async evaluate(expression: string, frameId = 1): Promise<string> {
    return (await this.ask('evaluate', { expression, frameId, context: 'repl' })).result;
  }

  /** Continues, and waits for the cell's end. */
  async finish(id: string) {
    await this.ask('continue', { threadId: 1 });
    return this.kernel.finish(id);
  }
}

/** One kernel for a file's tests, with the debugger turned on anew for each. */
export function debuggedKernel() {
  const kernel = sharedKernel();
  const client = new Client(kernel);
  beforeEach(async () => {
    await client.ask('initialize');
    await client.ask('attach');
  });
  afterEach(async () => void (await client.ask('disconnect')));
  return { kernel, client };
}

/** A cell that makes `sim`. Line 9 is in the loop, before `q` is written. */
export const MODEL = `const sim = simulation({ begin: '2024-06-01', steps: 200, deltaT: '10min' });
sim.addUnit('SU', 1, { attributes: { area: 20 } }).connectTo(sim.addUnit('SU', 2, { attributes: { area: 30 } }));
sim.register({
  id: 'reservoir', unitClass: 'SU', params: { k: 0.5 }, state: () => ({ calls: 0 }),
  attributes: { area: 'm2' }, produces: { q: { measure: 'm3/s', initial: 0 } },
  runStep(context, { area, q }) {
    for (const u of context.units) {
      const flow: number = area.get(u) * context.params.k + q.previous(u);
      q.set(u, flow);
    }
    context.state.calls++;
  },
});`;
