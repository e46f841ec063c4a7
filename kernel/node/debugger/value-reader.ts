import { inspect } from 'node:util';
import { messageOf } from '../../../engine/internal.js';
import { notebookName, VALUE_READER, isOurName } from '../../names.js';
import { rememberedCell } from '../stacks.js';
import { type Entry, partsOf, summaryOf } from './values.js';

/** A row of the Variables panel. It has no `type`, which JupyterLab would show in place of the value. */
export interface Variable {
  name: string;
  value: string;
  evaluateName: string;
  /** What to ask for to expand it, or 0. */
  variablesReference: number;
}

/** Reads values for the adapter, which calls it through V8's inspector, also while this thread is paused. */
export class ValueReader {
  private readonly expandable = new Map<number, () => Entry[]>();
  private serial = 0;

  /** `variables` gives the notebook's globals, by their names in emitted code. */
  constructor(private readonly variables: () => Entry[]) {
    Object.defineProperty(globalThis, VALUE_READER, { value: this });
  }

  /** The text and the source map of a cell that has run. */
  cell(name: string): { code: string; map: string } | undefined {
    const cell = rememberedCell(name);
    return cell && { code: cell.code, map: cell.map };
  }

  globalNames(): string[] {
    return this.variables().map(([name]) => name);
  }

  globals(): Variable[] {
    return this.named(this.variables());
  }

  /** Rows for variables, under the names that the user typed. */
  named(entries: Entry[]): Variable[] {
    return entries.filter(([name]) => !isOurName(name)).map(([name, read]) => this.row([notebookName(name), read]));
  }

  /** The rows inside an earlier one. */
  expand(reference: number): Variable[] {
    return this.expandable.get(reference)?.().map(this.row, this) ?? [];
  }

  /** The answer to an expression, at greater length than a row. */
  result(value: unknown): { result: string; variablesReference: number } {
    return { result: inspect(value), variablesReference: this.row(['', () => value]).variablesReference };
  }

  /** Releases the values that were shown. */
  releaseValues(): void {
    this.expandable.clear();
  }

  private row([name, read]: Entry): Variable {
    const row = { name, evaluateName: name, value: '', variablesReference: 0 };
    try {
      const value = read();
      const parts = partsOf(value);
      row.value = summaryOf(value);
      if (parts) this.expandable.set((row.variablesReference = ++this.serial), parts);
    } catch (error) {
      row.value = error instanceof ReferenceError ? '(not set yet)' : `(${messageOf(error).split('\n')[0]})`;
    }
    return row;
  }
}
