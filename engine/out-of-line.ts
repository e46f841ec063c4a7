/**
 * A function that V8 will not inline. Once any model has taken a slow way often, V8 would fold it into the fast one,
 * which would then be too large to fold into the loops of later models.
 */
export function outOfLine<F extends object>(slow: F): F {
  return new Proxy(slow, {});
}
