// How much a file may hold. docs/limits.md states each number, and a test checks that they agree.

const MB = 2 ** 20;

/** One file, on the disk or unpacked from a zip. The longest text that V8 can hold is twice this. */
export const MAX_BYTES = 256 * MB;
/** The lines of a table or a series. */
export const MAX_LINES = 4_000_000;
/** The values in a table or a JSON file. In memory, a short value takes many times the size of its text. */
export const MAX_VALUES = 40_000_000;
/** The features of a layer, or the rows of a table of units. */
export const MAX_FEATURES = 2_000_000;
/** XML elements inside one another. */
export const MAX_DEPTH = 64;
/** The cells of an elevation grid. A tile of one degree at one arc second has 13 million. */
export const MAX_CELLS = 25_000_000;
/** The tiles or strips of a GeoTIFF, and their bytes once unpacked. */
export const MAX_BLOCKS = 1_000_000;
export const MAX_GRID_BYTES = 1024 * MB;
/** A saved simulation (Node cannot read a larger file at once), and all its parts once unpacked. */
export const MAX_SAVED_BYTES = 2048 * MB - 1;
export const MAX_UNPACKED_BYTES = 4096 * MB;

/** A size as messages give it, rounded up so that a size above a limit never looks equal to it. */
export const sizeText = (bytes: number): string => `${Math.ceil(bytes / MB)} MB`;
