/**
 * How each function of the library was made: the name of its maker, and what the maker was given. That is all that such
 * a function depends on, so nobody needs to look into its code.
 */
export const origins = new WeakMap<object, { maker: string; input: object }>();
