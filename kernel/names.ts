// The names that the kernel adds to the user's own, and how it reads the user's variables.

/** The parameter through which a cell's code reaches its `CellScope`. */
export const CELL = '$thalwegCell';

/** The global through which emitted code awaits and imports. */
export const RUNTIME = '$thalweg';

/** The object to which a top-level loop also writes its local copies of globals. */
export const LOOP_VALUES = '$thalwegLoopValues';

/** The global through which the debugger reads values. */
export const VALUE_READER = '$thalwegValueReader';

/** The script that pauses before each cell, so that the debugger can give the cell its breakpoints. */
export const BEFORE_CELL_SCRIPT = 'thalweg-before-cell';

/** Whether a variable is one of those that the kernel adds. */
export const isOurName = (name: string): boolean => name.startsWith(RUNTIME);

const SUFFIX = '$own';

/** The global that holds a cell's variable when Node or we have one of the same name. */
export const globalName = (name: string): string => name + SUFFIX;

/** A name as the user wrote it. */
export const notebookName = (name: string): string => (name.endsWith(SUFFIX) ? name.slice(0, -SUFFIX.length) : name);

/** A property's value, read without running a getter of the user's. */
export const ownValue = (holder: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(holder, key)?.value;
