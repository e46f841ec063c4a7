// The process in which `thalweg run` has a dataset run, since a process cannot enlarge its own heap.
import { runDataset } from './run-dataset.js';

const [dataset, options] = JSON.parse(process.argv[2]) as Parameters<typeof runDataset>;
process.exitCode = await runDataset(dataset, options);
