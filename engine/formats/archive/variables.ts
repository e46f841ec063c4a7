import type { VariableData } from '../../run/capture/values.js';
import { hasType, type Value } from '../../values.js';
import { fromJson, toJson } from './json.js';
import { arrowPart, concatenate, rowsColumn, Table, textColumn, type Part, type ReadPart } from './parts.js';
import { checked, assertValid, Others, type Manifest } from './schema.js';

/** A long history is cut into files of about this size, which any reader can hold. */
const PART_BYTES = 32 * 2 ** 20;

/** The files of a variable, whose names start with `stem`. There is always one. */
export function* variableParts({ times, width, numbers, others }: VariableData, stem: string): Generator<Part> {
  let [row, next, number] = [0, 0, 0];
  do {
    const first = row;
    const texts: (string | null)[] = [];
    for (let size = 0; row < times.length && size < PART_BYTES; row++) {
      const values: [number, Value][] = [];
      for (; next < others.length && others[next][0] < (row + 1) * width; next++)
        values.push([others[next][0] - row * width, others[next][1]]);
      texts.push(values.length > 0 ? toJson(values) : null);
      size += 8 * width + 12 + (texts.at(-1)?.length ?? 0);
    }
    yield arrowPart(`${stem}-${number++}.arrow`, {
      time: times.subarray(first, row),
      numbers: rowsColumn(numbers.subarray(first * width, row * width), row - first, width),
      others: textColumn(texts),
    });
  } while (row < times.length);
}

export function readVariable(read: ReadPart, entry: Manifest['variables'][number]): VariableData {
  const { name, unitClass, measure, type, description, producer, width, files } = entry;
  const others: [number, Value][] = [];
  let row = 0;
  const pieces = files.map((file) => {
    const table = new Table(read, file);
    for (const text of table.texts('others')) {
      for (const [index, value] of text === null ? [] : checked(Others, fromJson(text), file)) {
        const position = row * width + index;
        assertValid(index < width && position > (others.at(-1)?.[0] ?? -1), `${file} has a value out of place`);
        assertValid(typeof value === 'number' || hasType(value, type), `${file} has a value that is no ${type}`);
        others.push([position, value]);
      }
      row++;
    }
    return [table.numbers('time', Float64Array), table.numbers('numbers', Float64Array, width)];
  });
  const [times, numbers] = [0, 1].map((i) =>
    concatenate(
      Float64Array,
      pieces.map((piece) => piece[i]),
    ),
  );
  assertValid(
    times.every((time, i) => Number.isFinite(time) && time > (times[i - 1] ?? -1)),
    `the times of ${name} do not rise`,
  );
  return { info: { name, unitClass, measure, type, description, producer }, times, width, numbers, others };
}
