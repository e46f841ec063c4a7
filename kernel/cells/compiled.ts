// The result of compiling a cell.

/** A module that a cell imports. `imported` is `*` for the whole of it; a `live` binding can change later. */
export interface Import {
  specifier: string;
  bindings: { imported: string; local: string; live: boolean }[];
}

/** A cell that is ready to run. */
export interface Compiled {
  /** An async function of a `CellScope`. It returns the last statement's value in an array, if there is one. */
  script: string;
  /** The source map of the script, from its second line on. */
  map: string;
  /** The globals that the script assigns. */
  variables: string[];
  imports: Import[];
}

/** An error found before a cell ran. Lines and columns count from 1. */
export interface Problem {
  /** The imported file that it is in, if not the cell. */
  file?: string;
  line: number;
  column: number;
  length: number;
  /** The text of the line. */
  source: string;
  message: string;
}

/** A cell that has errors of syntax or of types, and so is not run. */
export interface CompileFailure {
  stage: 'syntax' | 'types';
  problems: Problem[];
}
