// What a cell leaves in its metadata, under `thalweg`, when it is run. Users keep it, so it is versioned.
import { host } from '../../engine/host/index.js';

/** A simulation as a cell left it. */
export interface SimulationRecord {
  /** The variable that holds it, such as `sim` or `runs[2]`, or `#1` for the cell's first that none holds. */
  name: string;
  stepsDone: number;
  fingerprint: string;
  /** The fingerprint is of the latest step alone: the run is unfinished, and too large to go over after each cell. */
  partial?: true;
}

export interface CellRecord {
  format: 1;
  /** Thalweg's. */
  version: string;
  /** The checksum of the code that was run. */
  code: string;
  /** Those that the cell made or moved. */
  simulations?: SimulationRecord[];
  /** The checksums of the files that it read, by their paths from the notebook's folder. */
  inputs?: Record<string, string>;
  /** The name of the error that it ended with. */
  error?: string;
}

/** Editors and systems differ on the ends of lines. */
export const checksumOfCode = (code: string): string => host.sha256(code.replace(/\r\n?/g, '\n').trim()).slice(0, 16);

/** Whether a cell's metadata holds a sound record of a format that we know. */
export function isRecord(found: unknown): found is CellRecord {
  const { format, version, code, simulations = [], inputs = {} } = Object(found) as CellRecord;
  const isText = (item: unknown): boolean => typeof item === 'string';
  return (
    format === 1 &&
    [version, code, ...Object.values(inputs ?? [0])].every(isText) &&
    Array.isArray(simulations) &&
    simulations.every((sim) => isText(sim?.name) && isText(sim.fingerprint) && Number.isInteger(sim.stepsDone))
  );
}
