// The files inside the zip, to and from bytes.
import { utf8Bytes } from '../../bytes.js';
import * as arrow from '@uwdata/flechette';
import type { GenericSchema, InferOutput } from 'valibot';
import { decoderOf, findEncoding } from '../text/encodings.js';
import { checkArrow } from './arrow-check.js';
import { fromJson, toJson } from './json.js';
import { checked, assertValid } from './schema.js';

/** A file of the zip. */
export type Part = [name: string, bytes: Uint8Array];

/** Gives a file of the zip. */
export type ReadPart = (name: string) => Uint8Array;

type Numbers = Float64Array | Int32Array | Uint8Array;
type NumbersType = Float64ArrayConstructor | Int32ArrayConstructor | Uint8ArrayConstructor;

const NO_NULLS = { nullCount: 0, validity: new Uint8Array() };

export const jsonPart = (name: string, value: unknown): Part => [name, utf8Bytes(toJson(value))];

/** An editor may have saved it with a byte-order mark, or in UTF-16. A code page could only be guessed. */
export function jsonOf(read: ReadPart, name: string): unknown {
  const bytes = read(name);
  const encoding = findEncoding(bytes);
  assertValid(encoding?.startsWith('utf'), `${name} is not in UTF-8`);
  return fromJson(decoderOf(encoding!)!(bytes));
}

export function readJson<S extends GenericSchema>(read: ReadPart, name: string, schema: S): InferOutput<S> {
  return checked(schema, jsonOf(read, name), name);
}

export function arrowPart(name: string, columns: Record<string, Numbers | arrow.Column<unknown>>): Part {
  const table = arrow.tableFromColumns(
    Object.entries(columns).map(([key, column]): [string, arrow.Column<unknown>] => [
      key,
      column instanceof arrow.Column ? column : new arrow.Column([batchOf(column)]),
    ]),
  );
  return [name, arrow.tableToIPC(table, { format: 'file' })!];
}

function batchOf(values: Numbers): arrow.Batch<unknown> {
  const type =
    values instanceof Float64Array ? arrow.float64() : values instanceof Int32Array ? arrow.int32() : arrow.uint8();
  return new (arrow.batchType(type))({ length: values.length, ...NO_NULLS, type, values });
}

/** Rows of `width` numbers, with no copy made. */
export function rowsColumn(numbers: Float64Array, length: number, width: number): arrow.Column<unknown> {
  const type = arrow.fixedSizeList(arrow.float64(), width);
  return new arrow.Column([new (arrow.batchType(type))({ length, ...NO_NULLS, type, children: [batchOf(numbers)] })]);
}

export function textColumn(texts: (string | null)[]): arrow.Column<unknown> {
  const type = arrow.utf8();
  if (texts.length > 0) return arrow.columnFromArray(texts, type);
  // For no rows the library makes no batch, but all columns must have as many batches, and the others have one.
  const empty = { length: 0, ...NO_NULLS, type, offsets: new Int32Array(1), values: new Uint8Array() };
  return new arrow.Column([new (arrow.batchType(type))(empty)]);
}

/** An Arrow file, whose columns are checked as they are taken. */
export class Table {
  readonly length: number;
  private readonly table: arrow.Table;

  constructor(
    read: ReadPart,
    private readonly name: string,
  ) {
    const bytes = read(name);
    checkArrow(bytes, name);
    // A copy starts at a multiple of eight, as typed arrays must.
    this.table = arrow.tableFromIPC(new Uint8Array(bytes));
    this.length = this.table.numRows;
    assertValid(this.length <= bytes.length, `${name} has a wrong length`);
  }

  /** A column of numbers or, given their `width`, of rows of numbers end to end. */
  numbers<T extends NumbersType>(key: string, Type: T, width?: number): InstanceType<T> {
    const pieces = this.column(key).data.map((batch) => {
      const { values, nullCount } = width === undefined ? batch : (batch.children?.[0] ?? {});
      const size = batch.length * (width ?? 1);
      const fits = width === undefined || (batch.type as arrow.FixedSizeListType).stride === width;
      assertValid(values instanceof Type && !nullCount && fits && values.length >= size, this.invalidColumn(key));
      return values.subarray(0, size);
    });
    return concatenate(Type, pieces as Numbers[]);
  }

  texts(key: string): (string | null)[] {
    const column = this.column(key);
    assertValid(column.type.typeId === arrow.Type.Utf8, this.invalidColumn(key));
    return Array.from(column as Iterable<string | null>);
  }

  private column(key: string): arrow.Column<unknown> {
    const column = this.table.getChild(key);
    assertValid(column?.length === this.length, this.invalidColumn(key));
    return column;
  }

  private invalidColumn(key: string): string {
    return `${this.name} has no valid column ${key}`;
  }
}

export function concatenate<T extends NumbersType>(Type: T, pieces: Numbers[]): InstanceType<T> {
  if (pieces.length === 1) return pieces[0] as InstanceType<T>;
  const all = new (Type as Float64ArrayConstructor)(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (all.set(piece, at), at + piece.length), 0);
  return all as InstanceType<T>;
}
