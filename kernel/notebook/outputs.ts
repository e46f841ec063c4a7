import { linesOf, textOf, type Output } from './document.js';

/** One of Jupyter's IOPub messages. */
export interface IOPubMessage {
  type: string;
  content: { transient?: { display_id?: string }; wait?: boolean } & Omit<Output, 'output_type'>;
}

/** Builds the outputs of a notebook's cells from the messages of its kernel, as a frontend does. */
export class Outputs {
  private outputs: Output[] = [];
  private clearing = false;
  private readonly displays = new Map<string, Output>();

  /** Sends what follows to the next cell, and returns its list of outputs, to which later messages are added. */
  next(): Output[] {
    this.clearing = false;
    return (this.outputs = []);
  }

  receive({ type, content: { transient, wait, ...content } }: IOPubMessage): void {
    const id = transient?.display_id;
    if (type === 'update_display_data') return void Object.assign(this.displays.get(id ?? '') ?? {}, content);
    if (!['clear_output', 'stream', 'display_data', 'execute_result', 'error'].includes(type)) return;
    if (type === 'clear_output' ? !wait : this.clearing) this.outputs.length = 0;
    this.clearing = type === 'clear_output' && Boolean(wait);
    if (type === 'clear_output') return;
    const last = this.outputs.at(-1);
    if (type === 'stream' && last?.output_type === type && last.name === content.name) {
      last.text += String(content.text);
      return;
    }
    const output = { output_type: type, ...content };
    this.outputs.push(output);
    if (id) this.displays.set(id, output);
  }
}

/** An output with its text in lines, as Jupyter stores it. */
export function toStoredOutput(output: Output): Output {
  if (output.text !== undefined) return { ...output, text: linesOf(textOf(output.text)) };
  if (!output.data) return output;
  const data = Object.entries(output.data).map(([type, value]) => [
    type,
    typeof value === 'string' && /^text\/|svg/.test(type) ? linesOf(value) : value,
  ]);
  return { ...output, data: Object.fromEntries(data) };
}
