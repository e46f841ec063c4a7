import { notebookName } from '../names.js';
import type { Import } from './compiled.js';
import type { Namespace } from './host.js';

const globals = globalThis as Record<string, unknown>;

function define(name: string, descriptor: PropertyDescriptor): void {
  // V8 treats a global as a constant only until it is first changed, so the property is made again to keep that speed.
  delete globals[name];
  Object.defineProperty(globals, name, { configurable: true, enumerable: true, ...descriptor });
}

/** One cell's access to the notebook's variables, which are properties of the global object. */
export class CellScope {
  /** The variables whose declarations have run. */
  readonly reached = new Set<string>();
  /** What the variables were before the cell. */
  private readonly before = new Map<string, PropertyDescriptor | undefined>();
  private copies: Record<string, unknown> = {};

  /** Makes variables assignable. Until they are declared, earlier cells' functions see their old values. */
  open(variables: string[]): void {
    for (const name of variables) {
      const old = Object.getOwnPropertyDescriptor(globals, name);
      this.before.set(name, old);
      if (!old?.writable) define(name, { value: globals[name], writable: true });
    }
  }

  /** Called by the cell after each declaration. */
  declared(...names: string[]): void {
    for (const name of names) {
      const value = globals[name];
      if (name !== notebookName(name) && typeof value === 'function' && value.name === name) {
        Reflect.defineProperty(value, 'name', { value: notebookName(name) });
      }
      this.bind(name, { value, writable: true });
    }
  }

  /** Declares a variable. */
  bind(name: string, descriptor: PropertyDescriptor): void {
    define(name, descriptor);
    this.reached.add(name);
  }

  /** Declares the names that an import statement takes from its module. */
  bindImport({ specifier, bindings }: Import, namespace: Namespace): void {
    for (const { imported, local, live } of bindings) {
      // Node finds only some of the names that a CommonJS module exports, and none in JSON.
      const holder: Namespace = imported in namespace ? namespace : Object(namespace.default);
      if (imported === '*') this.bind(local, { value: namespace, writable: true });
      else if (!(imported in holder)) throw new SyntaxError(`${specifier} exports nothing named ${imported}.`);
      else this.bind(local, live ? { get: () => holder[imported] } : { value: holder[imported], writable: true });
    }
  }

  /** Called by the cell before a loop that works on copies of some variables, for the object that it writes them to. */
  beginLoop(...names: string[]): Record<string, unknown> {
    // A new class gives the object its own hidden class, in which V8 stores numbers without allocating.
    const copies = new (class {})() as Record<string, unknown>;
    for (const name of names) copies[name] = globals[name];
    return (this.copies = copies);
  }

  /** A variable's present value, also in the middle of such a loop. */
  read(name: string): unknown {
    return Object.hasOwn(this.copies, name) ? this.copies[name] : globals[name];
  }

  /** Called by the cell after such a loop. */
  endLoop(): void {
    Object.assign(globals, this.copies);
    this.copies = {};
  }

  /** Called when the cell has ended, in any way. A variable that it did not reach stays as it was. */
  close(): void {
    this.endLoop();
    for (const [name, old] of this.before) {
      if (this.reached.has(name)) continue;
      if (!old) delete globals[name];
      else if (!old.writable) define(name, old);
    }
  }
}
