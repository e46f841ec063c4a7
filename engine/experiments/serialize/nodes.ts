import type { Reference } from '../../host/serialization.js';
import type { Recipe } from '../../library/recipes.js';

/** A primitive as it is; any other value as an index into the list of nodes. */
export type Encoded = undefined | null | boolean | number | bigint | string | { readonly node: number };

export interface Property {
  readonly key: Encoded;
  readonly value?: Encoded;
  readonly accessors?: { readonly get: Encoded; readonly set: Encoded };
  readonly enumerable: boolean;
  readonly writable: boolean;
}

/** A variable from outside a function. One that some function assigns to has a `slot`, shared by the functions that use it. */
export interface CapturedVariable {
  readonly name: string;
  readonly value: Encoded;
  slot?: number;
}

export interface FunctionNode {
  readonly kind: 'function';
  readonly text: string;
  readonly form: 'function' | 'method' | 'class';
  readonly strict: boolean;
  readonly variables: readonly CapturedVariable[];
  /** What `this` means in an arrow function. */
  readonly self?: Encoded;
  /** The cell or file that it was written in, for stack traces. */
  readonly filename: string;
}

export type NodeBody =
  | FunctionNode
  | { readonly kind: 'reference'; readonly to: Reference }
  | { readonly kind: 'recipe'; readonly recipe: Recipe }
  | { readonly kind: 'simulation' | 'object' | 'error' }
  | { readonly kind: 'unit'; readonly serial: number }
  | { readonly kind: 'symbol'; readonly description?: string; readonly registered: boolean }
  | {
      readonly kind: 'classMember';
      readonly of: Encoded;
      readonly key: Encoded;
      readonly field: 'value' | 'get' | 'set';
    }
  | { readonly kind: 'bound'; readonly target: Encoded; readonly self: Encoded; readonly args: readonly Encoded[] }
  | { readonly kind: 'array'; readonly length: number; readonly items: readonly Encoded[] }
  | { readonly kind: 'set'; readonly items: readonly Encoded[] }
  | { readonly kind: 'map'; readonly items: readonly (readonly [Encoded, Encoded])[] }
  | { readonly kind: 'date'; readonly ms: number }
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'url'; readonly href: string }
  | { readonly kind: 'regexp'; readonly source: string; readonly flags: string }
  | { readonly kind: 'buffer' | 'bytes'; readonly bytes: Uint8Array }
  | {
      readonly kind: 'view';
      readonly type: string;
      readonly buffer: Encoded;
      readonly byteOffset: number;
      readonly length: number;
    };

/** An object, a function or a symbol. */
export type Node = NodeBody & {
  /** Left out if it is the default one for this kind. */
  readonly prototype?: Encoded;
  readonly properties?: readonly Property[];
  readonly frozen?: boolean;
};

/** Values with everything that they refer to, functions included, as data that `structuredClone` can copy. */
export interface Serialized {
  readonly roots: readonly Encoded[];
  readonly nodes: readonly Node[];
}
