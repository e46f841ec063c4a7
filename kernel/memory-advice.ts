/** What a user can do about a lack of memory. */
export const MEMORY_ADVICE =
  'Look for a loop that never ends. Make a long simulation with keep, so that it holds only the latest steps, and ' +
  'drop the forks and lists that you no longer need.';
