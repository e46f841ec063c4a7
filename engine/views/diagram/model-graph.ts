import { listOf } from '../../message-text.js';
import { type Diagnostic, findSources, sourceOf } from '../../model/checks.js';
import { conversion } from '../../model/measures.js';
import type { FunctionInfo } from '../../run/describe.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { formatDuration } from '../../time/durations.js';
import { formatValue } from '../format-value.js';
import { categoryColor, NEUTRAL } from '../shared/palette.js';
import type { DiagramArrow, DiagramBox } from '../stored/diagram.js';
import { shorten, withMeasure } from '../shared/format.js';

export const FAULT_COLOR = '#e04545';
/** Red and orange are left out, since they would look like faults. */
const CLASS_COLORS = [0, 2, 4, 6, 5, 7, 8].map(categoryColor);
const MAX_LINE_LENGTH = 52;

export type UnplacedBox = Omit<DiagramBox, 'x' | 'y' | 'width' | 'height'>;
export type UnplacedArrow = Pick<DiagramArrow, 'from' | 'to' | 'color' | 'dashed'> & { text: string };
type Declared = FunctionInfo['declared'][number];

/** The boxes and arrows of a model, not yet placed. Variables are matched by the engine's own rule. */
export function modelGraph(
  sim: Simulation,
  faults: readonly Diagnostic[],
): { boxes: UnplacedBox[]; arrows: UnplacedArrow[] } {
  const { functions } = sim;
  const signatures = readRun(sim).model.items.flatMap(({ signature }) => signature ?? []);
  const sources = findSources(signatures, sim.timeRule);
  const named = functions.flatMap((fn) => [fn.unitClass ?? [], fn.declared.map(({ unitClass }) => unitClass)].flat());
  const classes = [...new Set(named)];
  const colorOf = (name: string | undefined): string =>
    name === undefined ? NEUTRAL : CLASS_COLORS[classes.indexOf(name) % CLASS_COLORS.length];

  const boxes = functions.map((fn, i): UnplacedBox => {
    const numbers = faults.flatMap(({ functionId }, n) => (functionId === fn.id ? n + 1 : []));
    const marked = numbers.length > 0 && { faults: numbers.length > 4 ? `${numbers[0]}…` : numbers.join(', ') };
    return { ...functionBox(fn, i, sim.deltaT), color: colorOf(fn.unitClass), ...marked };
  });
  const boxIndices = new Map<unknown, number>();
  const arrows = functions.flatMap((fn, at) =>
    fn.declared.flatMap((declared): UnplacedArrow[] => {
      const { role, name, unitClass, measure, previous } = declared;
      if (role === 'attributes') return [];
      const source = sourceOf(sources, declared);
      const broken = faults.some(
        (fault) =>
          fault.functionId === fn.id &&
          fault.variable === name &&
          fault.severity === 'error' &&
          concerns(fault, fn, declared),
      );
      const key = source ?? JSON.stringify([unitClass, name]);
      if (!boxIndices.has(key)) {
        const color = source ? colorOf(unitClass) : role === 'requires' ? FAULT_COLOR : NEUTRAL;
        const box = variableBox(source?.declared ?? declared, classes.length > 1, !source);
        boxIndices.set(key, boxes.push({ ...box, color }) - 1);
      }
      const made = source?.declared.measure ?? '';
      const converted = made && measure && made !== measure;
      const sign = converted && conversion(made, measure) === 'clash' ? '≠' : '→';
      const writes = role === 'produces' || role === 'updates';
      const words = [
        role === 'updates' && 'updates',
        role === 'uses' && 'if present',
        previous && 'earlier steps',
        converted && (writes ? `${measure} ${sign} ${made}` : `${made} ${sign} ${measure}`),
      ];
      const [from, to] = writes ? [at, boxIndices.get(key)!] : [boxIndices.get(key)!, at];
      const text = shorten(words.filter(Boolean).join(', '), MAX_LINE_LENGTH);
      return [{ from, to, text, color: broken ? FAULT_COLOR : NEUTRAL, dashed: role === 'uses' || Boolean(previous) }];
    }),
  );
  return { boxes, arrows };
}

/** A diagnostic has no field for the class, which matters where a function declares one name on two. */
function concerns({ message }: Diagnostic, { declared }: FunctionInfo, { name, unitClass }: Declared): boolean {
  return declared.filter((each) => each.name === name).length === 1 || message.includes(`${name} on ${unitClass}`);
}

function functionBox(fn: FunctionInfo, index: number, deltaT: number): Omit<UnplacedBox, 'color'> {
  const { id, missing, unitClass, period, declared, params, description } = fn;
  const attributes = declared
    .filter(({ role }) => role === 'attributes')
    .map((each) => withMeasure(each.name, each.measure));
  const about = [
    missing && 'not registered',
    unitClass && `on ${unitClass}`,
    period !== deltaT && `every ${formatDuration(period)}`,
  ];
  const settings = Object.entries(params).map(([name, value]) => `${name} = ${formatValue(value)}`);
  const lines = [
    `${index + 1}. ${id}`,
    about.filter(Boolean).join(', '),
    attributes.length > 0 ? `reads ${listOf(attributes, 2)}` : '',
  ];
  return {
    kind: 'function',
    lines: lines.filter(Boolean).map((line) => shorten(line, MAX_LINE_LENGTH)),
    tooltip: [id, description, listOf(settings, 12), attributes.length > 0 && `Attributes: ${listOf(attributes, 12)}`]
      .filter(Boolean)
      .join('\n'),
    absent: missing,
  };
}

function variableBox(declared: Declared, withClass: boolean, absent: boolean): Omit<UnplacedBox, 'color'> {
  const { name, unitClass, measure, type, description } = declared;
  const title = withMeasure(type === 'vector' ? `${name}[]` : name, measure);
  const about = [withClass && `on ${unitClass}`, absent && 'not produced'].filter(Boolean).join(', ');
  return {
    kind: 'variable',
    lines: [title, about].filter(Boolean).map((line) => shorten(line, MAX_LINE_LENGTH)),
    tooltip: [`${title} on ${unitClass}`, description].filter(Boolean).join('\n'),
    absent,
  };
}
