// The flood of 5 June 1997 at Roujan: MHYDAS on 232 fields and 372 reaches, for 690 steps.

/** The peak discharge at RS 372 that OpenFLUID 2.2.0 gives, and how far from it double precision may land. */
export const PEAK = 0.57642019;
export const TOLERANCE = 2e-4;

/** Opens the project in `dir` and times its run loop. The answer is the peak discharge at the outlet. */
export async function roujan(openDataset, dir) {
  const sim = await openDataset(dir);
  sim.check();
  const begun = performance.now();
  sim.run();
  const ms = performance.now() - begun;
  return { ms, answer: Math.max(...sim.unit('RS', 372).series('water.surf.Q.downstream-rs').values) };
}
