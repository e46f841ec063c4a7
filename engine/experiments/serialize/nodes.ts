import type { Reference } from '../../host/serialization.js';
import type { Recipe } from '../../library/recipes.js';

/** A value: itself if it is a primitive, else a place in the list of nodes. */
export type Part = undefined | null | boolean | number | bigint | string | { readonly node: number };

export interface Property {
  readonly key: Part;
  readonly value?: Part;
  readonly accessors?: { readonly get: Part; readonly set: Part };
  readonly enumerable: boolean;
  readonly writable: boolean;
}

/** A variable from outside a function. One that some function assigns to has a `cell`, which its users share. */
export interface Variable {
  readonly name: string;
  readonly value: Part;
  cell?: number;
}

export interface Code {
  readonly is: 'code';
  readonly text: string;
  readonly form: 'function' | 'method' | 'class';
  readonly strict: boolean;
  readonly variables: readonly Variable[];
  /** What `this` means in an arrow function. */
  readonly self?: Part;
  /** The cell or file that it was written in, for stack traces. */
  readonly place: string;
}

export type Body =
  | Code
  | { readonly is: 'reference'; readonly to: Reference }
  | { readonly is: 'recipe'; readonly recipe: Recipe }
  | { readonly is: 'simulation' | 'object' | 'error' }
  | { readonly is: 'unit'; readonly serial: number }
  | { readonly is: 'symbol'; readonly description?: string; readonly registered: boolean }
  | { readonly is: 'member'; readonly of: Part; readonly key: Part; readonly field: 'value' | 'get' | 'set' }
  | { readonly is: 'bound'; readonly target: Part; readonly self: Part; readonly args: readonly Part[] }
  | { readonly is: 'array'; readonly length: number; readonly items: readonly Part[] }
  | { readonly is: 'set'; readonly items: readonly Part[] }
  | { readonly is: 'map'; readonly items: readonly (readonly [Part, Part])[] }
  | { readonly is: 'date'; readonly ms: number }
  | { readonly is: 'number'; readonly value: number }
  | { readonly is: 'url'; readonly href: string }
  | { readonly is: 'regexp'; readonly source: string; readonly flags: string }
  | { readonly is: 'buffer' | 'bytes'; readonly bytes: Uint8Array }
  | { readonly is: 'view'; readonly type: string; readonly buffer: Part; readonly at: number; readonly length: number };

/** An object, a function or a symbol. */
export type Node = Body & {
  /** Left out where the usual one will do. */
  readonly prototype?: Part;
  readonly properties?: readonly Property[];
  readonly frozen?: boolean;
};

/** Values with all that they reach, code included, as data that survives `structuredClone`. */
export interface Packed {
  readonly roots: readonly Part[];
  readonly nodes: readonly Node[];
}
