type Fields = Record<string, unknown>;

/**
 * For a library function whose state has changed its layout: takes the fields that a file holds, in whichever released
 * layout, and gives them in today's. `fresh` is the state that today's set-up hooks have just made.
 */
export const stateMigrations = new WeakMap<object, (stored: Fields, fresh: Fields) => Fields>();
