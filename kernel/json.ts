/** Much deeper than any real message or notebook, and much less than would overflow the stack when one is copied. */
export const MAX_DEPTH = 200;

/** Whether some JSON is an object, and not a list or a plain value. */
export const isObject = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether some JSON is nested more than `MAX_DEPTH` deep. */
export function isTooDeep(value: unknown, levels = MAX_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isTooDeep(inner, levels - 1));
}
