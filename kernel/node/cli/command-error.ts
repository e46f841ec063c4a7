/** An error that the user can correct. The command prints its message alone, with no stack. */
export class CommandError extends Error {}
