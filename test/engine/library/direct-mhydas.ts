// MHYDAS's equations written out as directly as possible, with whole histories and no shortcut. It shares no code with
// the library. `f` rounds wherever OpenFLUID holds a number in single precision: by default it does nothing.

const add = (terms, f) => terms.reduce((total, term) => f(total + term), 0);

/** `units` are upstream first, each with `unitClass`, `id`, its attributes and `to`; `gauge` is pairs of seconds and mm. */
export function directMhydas(units, gauge, dt, steps, params, f = (x) => x) {
  const all = units.map((u) => ({ ...u, P: [0], R: [0], I: [0], Q: [0], h: [0], q: [0], W: 0, F: 0, w: 0 }));
  const [fields, reaches] = ['SU', 'RS'].map((unitClass) => all.filter((u) => u.unitClass === unitClass));
  for (const u of all) u.up = all.filter((v) => [v.to].flat().includes(u.unitClass + u.id)).sort((a, b) => a.id - b.id);
  addKernels(fields, 'flowdist', params.field, dt, f, (x) => x);
  addKernels(reaches, 'length', params.reach, dt, f, f);
  for (const u of reaches) u.table = manning(u, params.reach, f);
  for (let n = 1; n <= steps; n++) {
    const depth = (cumulative(gauge, n * dt) - cumulative(gauge, (n - 1) * dt)) / 1000;
    for (const u of fields) {
      u.P[n] = depth < params.rain.threshold ? 0 : depth;
      const H =
        u.P[n] +
        add(
          u.up.map((v) => (v.Q[n - 1] * dt) / u.area),
          f,
        );
      u.R[n] = runoff(u, H, n * dt, dt, params.soil, f);
      u.I[n] = f(H - u.R[n]);
    }
    for (const u of fields) convolve(u, (u.R[n] * u.area) / dt, n, dt, f);
    for (const u of reaches) {
      const from = (unitClass) =>
        add(
          u.up.filter((v) => v.unitClass === unitClass).map((v) => v.Q[n]),
          f,
        );
      convolve(u, f(from('RS') + from('SU')), n, dt, f);
      u.h[n] = level(u.table, u.Q[n], f);
    }
  }
  return all;
}

function cumulative(gauge, t) {
  let G = gauge[0][1];
  for (let k = 1; ; k++) {
    const [[before], [date, p]] = [gauge[k - 1], gauge[k]];
    if (date >= t) return Number((G + (p * (t - before)) / (date - before)).toPrecision(15));
    G += p;
  }
}

function runoff(u, H, t, dt, { CoeffMultiKs, CoeffMultiThetaIni, resstep }, f) {
  const K = CoeffMultiKs * u.Ks;
  if (K === 0) return f(H);
  const r = f(H / dt);
  if (u.tp === undefined) {
    const initial = Math.min(u.thetasat, Math.max(u.thetares, CoeffMultiThetaIni * u.thetaini));
    const Sf = u.Hc * (1 - ((initial - u.thetares) / (u.thetasat - u.thetares)) ** 6) * (u.thetasat - initial);
    u.W = f(u.W + H);
    const e = f(r / K);
    const candidate = f(t - dt + f(1 / r) * (Sf / f(e - 1) - u.W));
    if (!(e > 1 && candidate <= t)) return 0;
    if (candidate > t - dt) [u.tp, u.rp, u.Wp] = [candidate, r, f(u.W + f(f(candidate - (t - dt)) * r))];
    else [u.tp, u.rp, u.Wp] = [t - dt, f((1 + Sf / u.W) * K), u.W];
  } else u.w = f(u.w - 2 * resstep);
  const ep = f(u.rp / K);
  const [a, c] = [f((u.Wp * (u.betaMS * ep - 1)) / K), f(ep * u.Wp)];
  const T = (w) => f(f(w * f(u.betaMS / K)) - a * Math.log(f(f(c + w) / c)));
  do u.w = f(u.w + resstep);
  while (T(u.w) < f(t - u.tp));
  const rate = (u.w - resstep / 2 - f(u.F)) / dt;
  u.F = u.w - resstep / 2;
  return r > rate ? f((r - rate) * dt) : 0;
}

function addKernels(units, length, { meancel, meansigma, maxsteps }, dt, f, g) {
  const [s, m] = ['slope', 'nmanning'].map((name) =>
    g(
      add(
        units.map((u) => u[name]),
        g,
      ) / units.length,
    ),
  );
  for (const u of units) {
    const C = f(g(meancel) * (m / u.nmanning) * Math.sqrt(u.slope / s));
    const D = f(g(meansigma) * (u.nmanning / m) * (s / u.slope));
    const theta = f(u[length] / C);
    const z = Math.min(50, Math.max(0.5, f((C * u[length]) / (4 * D))));
    const k = Array.from({ length: maxsteps }, (_, i) => {
      if (theta <= 0.1 * dt) return i < 2 ? 0.5 / dt : 0;
      const x = (i + 0.5) * dt;
      const E = f(Math.exp(f(z * f(f(2 - f(x / theta)) - f(theta / x)))));
      return f(f(f(Math.sqrt(f(theta * z) / 3.1415926536)) * E) / f(x ** 1.5));
    });
    const V = add(
      k.map((each) => each * dt),
      f,
    );
    u.kernel = k.map((each) => each * f(1 / V));
  }
}

function convolve(u, q, n, dt, f) {
  u.q[n] = q;
  let Q = 0;
  for (let i = 0; i < u.kernel.length && i < n; i++) Q = f(Q + u.kernel[i] * u.q[n - i] * dt);
  u.Q[n] = Q;
}

function manning({ width: b, height, slope, nmanning }, { calibstep, rsbuffer }, f) {
  const length = Math.ceil((height + Math.fround(rsbuffer)) / Math.fround(calibstep));
  return Array.from({ length }, (_, i) => f(i * f(calibstep))).map((h) => ({
    h,
    Y: (1 / nmanning) * ((b * h) / (b + 2 * h)) ** 0.6666 * Math.sqrt(slope) * b * h,
  }));
}

function level(table, Q, f) {
  if (Q === 0) return 0;
  const i = table.findIndex(({ Y }) => Y >= Q);
  if (i < 0) return table.at(-1).h;
  const [low, high] = [table[i - 1], table[i]];
  return low.h + ((Q - f(low.Y)) * f(high.h - low.h)) / f(f(high.Y) - f(low.Y));
}
