// Converts the states in files that Thalweg 0.1 saved. Their fields keep their names, and change their layout.
import { stateMigrations } from '../../run/capture/migrations.js';
import { emptyTransit, packLists, type Transit } from '../unit-hydrograph.js';
import { hayamiField } from './hayami-field.js';
import { hayamiReach } from './hayami-reach.js';
import { packKernels } from './hayami-transfer.js';
import type { Wetting } from './infiltration.js';
import { morelSeytoux } from './morel-seytoux.js';

type Fields = Record<string, unknown>;

/** A unit has `lengths[index]` ordinates, from `shares[starts[index]]` on. */
interface OldKernels {
  shares: Float64Array;
  starts: Int32Array;
  lengths: Int32Array;
}

interface OldTransit {
  /** The kernels of the last step, which a change of parameters may have replaced since. */
  kernels: OldKernels;
  /** A unit's coming outflows lie from `due[now + starts[index]]` to the start of the next unit's. */
  due: Float64Array;
  starts: Int32Array;
  now: number;
  /** Each unit's inflows in the present batch of steps. What they give after the batch is not in `due` yet. */
  inflows: Float64Array;
}

const STEPS_IN_BATCH = 4;
const NUMBERS_PER_FIELD = 4;

function migrateInfiltration(stored: Fields): Fields {
  const { soil } = stored;
  if (!(soil instanceof Float64Array)) return stored;
  const wettings = Array.from({ length: soil.length / NUMBERS_PER_FIELD }, (_, index): Wetting => {
    const [depth, intensity, time, lastSolution] = soil.subarray(index * NUMBERS_PER_FIELD);
    return { received: depth, ponding: intensity > 0 ? { time, intensity, depth } : undefined, lastSolution };
  });
  return { soil: wettings };
}

/** A file lacks the fields that the run had not changed, if the function was registered again just before the save. */
function migrateTransfer(stored: Fields, fresh: Fields): Fields {
  const { kernels, transit } = stored as { kernels?: OldKernels; transit?: OldTransit };
  if (!kernels?.shares && !transit?.due) return stored;
  return {
    meanSlope: fresh.meanSlope,
    meanRoughness: fresh.meanRoughness,
    // New kernels would differ if a function had deleted a unit, since that does not change the means.
    kernels: kernels ? packKernels(ordinatesOf(kernels), []) : structuredClone(fresh.kernels),
    transit: transit ? migrateTransit(transit) : emptyTransit(),
  };
}

function ordinatesOf({ shares, starts, lengths }: OldKernels): Float64Array[] {
  return Array.from(lengths, (length, index) => shares.subarray(starts[index], starts[index] + length));
}

function migrateTransit({ kernels, due, starts, now, inflows }: OldTransit): Transit {
  const stepsDone = now % STEPS_IN_BATCH;
  const allOrdinates = ordinatesOf(kernels);
  const lists = Array.from({ length: starts.length - 1 }, (_, index) => {
    const coming = due.slice(now + starts[index], now + starts[index + 1]);
    const ordinates = allOrdinates[index] ?? [];
    // The oldest inflow is added first, as in a run, so that the sums have the same bits.
    for (let step = 0; step < stepsDone; step++) {
      const inflow = inflows[STEPS_IN_BATCH * index + step];
      const age = stepsDone - step;
      for (let i = STEPS_IN_BATCH - step; i < ordinates.length; i++) coming[i - age] += ordinates[i] * inflow;
    }
    // The first place is for the outflow of the last step, which is not read again.
    return [0, ...coming, 0];
  });
  const stepsLeft = Int32Array.from(lists, (list) =>
    Math.max(
      0,
      list.findLastIndex((outflow) => outflow !== 0),
    ),
  );
  return { ...packLists(lists), stepsLeft };
}

stateMigrations.set(morelSeytoux, migrateInfiltration);
stateMigrations.set(hayamiField, migrateTransfer);
stateMigrations.set(hayamiReach, migrateTransfer);
