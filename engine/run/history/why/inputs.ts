// Turns what a trace recorded into the inputs that `why` shows.
import { conversion, IDENTITY, type Conversion } from '../../../model/measures.js';
import { convert } from '../../../model/variable-handle.js';
import { formatDate } from '../../../time/dates.js';
import { copyValue } from '../../../values.js';
import type { Runner } from '../../runner.js';
import type { World } from '../../world.js';
import type { Explanation, Input } from './explanation.js';
import type { Read } from './trace.js';

type VariableRead = Extract<Read, { kind: 'variable' }>;

/** Explains a value that was read at some position in the trace. */
export type ExplainInput = (read: VariableRead, position: number) => Explanation;

/** The function that read, in the replay, and the time at which it ran. */
interface Call {
  readonly runner: Runner;
  readonly time: number;
}

/** An input for each read, in order, with none twice. */
export function toInputs(
  reads: { read: Read; position: number }[],
  world: World,
  call: Call,
  explainInput: ExplainInput,
): Input[] {
  const inputs = new Map<unknown, Input>();
  const addVariable = (read: VariableRead, position: number): void => {
    const { unit, column, time, value } = read;
    const key = `variable ${unit.serial} ${column.info.name} ${time} ${typeof value === 'number' ? value : JSON.stringify(value)}`;
    if (inputs.has(key)) return;
    const input = ofVariable(read, world, call.time);
    inputs.set(
      key,
      time < 0 ? input : Object.defineProperty(input, 'why', { value: () => explainInput(read, position) }),
    );
  };
  for (const { read, position } of reads) {
    if (read.kind === 'variable') addVariable(read, position);
    else if (read.kind === 'recall') {
      const { unit, column, from, to } = read;
      // A value of this very step may be named before it is written.
      for (const { time, value } of call.runner.store.between(column, unit.index, from, to))
        addVariable({ kind: 'variable', unit, column, time, value }, Infinity);
    } else {
      const key =
        read.kind === 'event'
          ? read.event
          : `${read.kind} ${read.unit?.serial} ${read.name} ${read.kind === 'state' ? '' : JSON.stringify(read.value)}`;
      if (!inputs.has(key)) inputs.set(key, ofOther(read, world, call));
    }
  }
  return [...inputs.values()];
}

function ofVariable(read: VariableRead, { clock, landscape }: World, now: number): Input {
  const { value, measure: wanted = '' } = read;
  const { name, measure } = read.column.info;
  const time = read.time < 0 ? now : read.time;
  const input: Input = {
    kind: read.time < 0 ? 'initial' : 'variable',
    name,
    unit: landscape.alias(read.unit),
    step: clock.stepOf(time),
    date: clock.dateOf(time),
    value: copyValue(value)!,
    measure,
  };
  const change = conversion(measure, wanted) as Conversion;
  return change === IDENTITY ? input : { ...input, readAs: { value: convert(value, change), measure: wanted } };
}

function ofOther(
  read: Exclude<Read, { kind: 'variable' | 'recall' }>,
  { clock, landscape }: World,
  { runner, time }: Call,
): Input {
  const unit = read.unit && landscape.alias(read.unit);
  const step = clock.stepOf(time);
  if (read.kind === 'event') {
    const { date, info } = read.event;
    return { kind: 'event', name: formatDate(date), unit, step, date, value: { ...info }, measure: '' };
  }
  const { kind, name } = read;
  const { params, declared } = runner.memory.signature;
  const attribute = declared.find(
    (each) => each.role === 'attributes' && each.name === name && each.unitClass === unit?.unitClass,
  );
  const measure = (kind === 'attribute' ? attribute : kind === 'parameter' ? params.get(name) : undefined)?.measure;
  return { kind, name, unit, step, date: clock.dateOf(time), value: copyValue(read.value)!, measure: measure ?? '' };
}
