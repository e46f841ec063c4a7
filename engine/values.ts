/** Anything that a variable, an attribute or an event can hold. */
export type Value = number | string | boolean | null | Value[] | Tree | { [key: string]: Value };

/** A named node with an optional number and any children. */
export interface Tree {
  /** The node's name. */
  name: string;
  /** The number at this node. */
  value?: number;
  /** The nodes below it. */
  children?: Tree[];
}

/** What each `type` of a declaration holds. */
export interface ValueTypes {
  /** A number; the default. */
  double: number;
  /** A whole number. */
  integer: number;
  /** True or false. */
  boolean: boolean;
  /** Text. */
  string: string;
  /** A list of numbers, whose length may change from step to step. */
  vector: number[];
  /** Rows of numbers, all of one length. */
  matrix: number[][];
  /** Values by name. */
  map: { [key: string]: Value };
  /** Named nodes with numbers. */
  tree: Tree;
  /** Any of these, or null; it may differ from step to step. */
  any: Value;
}

/** The `type` of a variable or an attribute. */
export type ValueType = keyof ValueTypes;

/** Values through time, oldest first. */
export interface Series<T = number> {
  /** The date of each value. Read them with the UTC methods: a simulation has no time zone. */
  times: Date[];
  /** One value for each date. */
  values: T[];
  /** What the values are, such as `'q'`. */
  name?: string;
  /** Their physical measure, such as `'m3/s'`. */
  measure?: string;
  /** Where they belong, such as `'SU#1'`. */
  unit?: string;
}

/** How a message names each type. */
export const TYPE_WORDS: Record<ValueType, string> = {
  double: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  string: 'text',
  vector: 'a list of numbers',
  matrix: 'rows of numbers, all of one length',
  map: 'an object of values by name',
  tree: 'a tree of { name, value, children }',
  any: 'a number, text, true, false, null, or a list or plain object of those',
};

const MAX_DEPTH = 64;

/** A deep copy with typed arrays turned into lists; undefined if some part is not a `Value`. */
export function copyValue(value: unknown, depth = 0): Value | undefined {
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === null) return null;
  if (typeof value !== 'object' || depth > MAX_DEPTH) return undefined;
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
    const copy = Array.from(value as ArrayLike<unknown>, (item) => copyValue(item, depth + 1));
    return copy.includes(undefined) ? undefined : (copy as Value[]);
  }
  if (Object.prototype.toString.call(value) !== '[object Object]') return undefined;
  const entries = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => [key, copyValue(item, depth + 1)] as const);
  return entries.some(([, item]) => item === undefined) ? undefined : (Object.fromEntries(entries) as Value);
}

/** Whether a value is of a type. */
export function hasType(value: Value, type: ValueType): boolean {
  switch (type) {
    case 'double':
      return typeof value === 'number';
    case 'integer':
      return Number.isInteger(value);
    case 'boolean':
    case 'string':
      return typeof value === type;
    case 'vector':
      return Array.isArray(value) && value.every((element) => typeof element === 'number');
    case 'matrix':
      return (
        Array.isArray(value) &&
        value.every((row) => hasType(row, 'vector') && (row as number[]).length === (value[0] as number[]).length)
      );
    case 'map':
      return typeof value === 'object' && value !== null && !Array.isArray(value);
    case 'tree':
      return hasType(value, 'map') && isTree(value as Tree);
    case 'any':
      return true;
  }
}

function isTree({ name, value = 0, children = [] }: Tree): boolean {
  const branches = Array.isArray(children) && children.every((child) => hasType(child, 'tree'));
  return typeof name === 'string' && typeof value === 'number' && branches;
}

/** The first NaN or infinity inside a value, if any. */
export function findNonFinite(value: Value): number | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : value;
  if (typeof value !== 'object' || value === null) return undefined;
  for (const item of Array.isArray(value) ? value : (Object.values(value) as Value[])) {
    const found = findNonFinite(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A copy of a value with `change` applied to each of its numbers. */
export function mapNumbers(value: Value, change: (x: number) => number): Value {
  if (typeof value === 'number') return change(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapNumbers(item, change));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapNumbers(item as Value, change)]));
}
