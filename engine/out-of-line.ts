/**
 * Wraps a slow path so that V8 does not inline it. Once any model has called it often, V8 would inline it into the fast
 * path, which would then be too large to be inlined into the loops of later models.
 */
export function outOfLine<F extends object>(slow: F): F {
  return new Proxy(slow, {});
}
