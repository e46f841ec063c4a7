/** Threads, and the machine's capacity. */
export interface WorkerHost {
  /** The bytes of memory that this process may use in all. */
  memory(): number;
}

export const NO_WORKERS: WorkerHost = {
  memory: () => Infinity,
};
