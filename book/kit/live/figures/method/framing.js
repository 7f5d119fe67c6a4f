// How to frame a curve: three frames on a family of curves, whose members differ in their lift.

import { chebyshevCurve } from "../../math/chebyshev.js";
import { measure } from "../../math/error.js";
import { framedCurve, framedPath, Strip } from "../../math/framed.js";
import { fit } from "../../math/path.js";
import { angleBetween, frenet, transported } from "../../math/rivals.js";
import { clamp, largest, locate, steps } from "../../math/vectors.js";
import { digits, short } from "../../text.js";
import { ridden, ride, widePortrait } from "../frames.js";
import { demand, pointsOn } from "../given.js";
import { axis, cursor, line, ORANGE, PURPLE, SKY } from "../marks.js";
import { remembered } from "../remember.js";

const SEGMENTS = [8, 16, 32, 64, 128, 256]; // the fewest that are close enough are drawn
const CLOSE = 1e-4; // of the ribbon's width: the turning rate is then right to three digits
const OUTLINE = 60; // points of a curve, which are enough to fit a view to
const VIEWED = [0.35, 0.75]; // the stretch of the family that fills the view
/** The top of the chart, in steady turning rates. Frenet's has no bound, and leaves the chart. */
const HEADROOM = { steady: 1.5, beside: 4, frenet: 20 };

/** @type {Record<string, {color: string, width?: number}>} */
const STYLES = {
  Frenet: { color: ORANGE },
  Table: { color: PURPLE },
  Bishop: { color: SKY, width: 5 },
  PHODCOS: { color: PURPLE },
};

/** @param {Curve} curve @param {number} tolerance */
function closePath(curve, tolerance) {
  for (const count of SEGMENTS.slice(0, -1)) {
    const path = fit(curve, steps(curve.domain, count));
    if (!path.fault && measure(path, curve).error < tolerance) return path;
  }
  return fit(curve, steps(curve.domain, largest(SEGMENTS)));
}

/** Between each two of so many samples, where the frame exists. @param {Framed} framed @param {number} samples */
function turningRates({ knots, pose }, samples) {
  const places = steps([knots[0], knots[knots.length - 1]], samples - 1);
  const frames = places.map((xi) => pose(xi).slice(1));
  const step = places[1] - places[0];
  const rates = frames.slice(1).map((frame, k) => angleBetween(frames[k], frame) / step);
  return {
    graph: rates.map((rate, k) => (Number.isFinite(rate) ? [places[k] + step / 2, rate] : null)),
    peak: largest(rates.filter(Number.isFinite)),
  };
}

/** @param {string[]} shown */
function headroomFor(shown) {
  if (!shown.includes("Frenet")) return HEADROOM.steady;
  return shown.length > 1 ? HEADROOM.beside : HEADROOM.frenet;
}

/**
 * @param {Values} data evenly spaced `lifts` and their portable `curves`, the `rows` of any table,
 * the number of `samples` of a frame, the ribbon's `width` and the `camera`
 * @returns {Figure}
 */
export function framing(data) {
  demand(data, ["curves", "lifts", "samples", "width", "camera"]);
  const { lifts, rows, samples, width, camera } = data;
  const curves = /** @type {Curve[]} */ (data.curves.map(chebyshevCurve));
  /** The member with the nearest lift. @param {number} lift */
  function curveOf(lift) {
    const [k, share] = locate(lifts, lift);
    return curves[k + Math.round(clamp(share, 0, 1))];
  }
  /** @param {number} lift */
  function endOf(lift) {
    const curve = curveOf(lift);
    return curve.position(curve.domain[1]);
  }

  /** @type {Record<string, (curve: Curve) => Framed>} */
  const frames = {
    Frenet: (curve) => framedCurve(curve, frenet(curve)),
    Table: (curve) => framedCurve(curve, transported(curve, rows), steps(curve.domain, rows - 1)),
    Bishop: (curve) => framedCurve(curve, transported(curve, samples)),
    PHODCOS: (curve) => framedPath(closePath(curve, CLOSE * width)),
  };
  const prepare = remembered((/** @type {string} */ name, /** @type {number} */ lift) => {
    const framed = frames[name](curveOf(lift));
    return { name, strip: new Strip(framed), ...turningRates(framed, samples) };
  }, 8);

  const viewed = VIEWED.flatMap((share) =>
    pointsOn(curves[Math.floor(share * curves.length)], OUTLINE),
  );
  const steadyRate = remembered((/** @type {number} */ lift) => prepare("Bishop", lift).peak);
  const range = [lifts[0], lifts[lifts.length - 1], Number(short(lifts[1] - lifts[0]))];

  return {
    defaults: { at: 0.7 },
    controls: [{ key: "lift", label: "lift c", range }, ride()],
    draw({ lift, shown, at }, start) {
      const results = /** @type {string[]} */ (shown).map((name) => prepare(name, lift));
      const peaks = results.map(({ name, peak }) => `${name} ${peak < 0 ? "none" : digits(peak)}`);
      const curve = curveOf(lift);
      const view = { ...widePortrait([...viewed, ...pointsOn(curve, OUTLINE)], width), ...camera };
      const y = axis("rate (rad/ξ)", 0, headroomFor(shown) * (steadyRate(start.lift) || 1));
      const graphs = results.map(({ name, graph }) =>
        line(graph, STYLES[name].color, { name, width: STYLES[name].width }),
      );
      return {
        note: `Fastest turn between samples, in rad per unit of ξ: ${peaks.join(", ")}.`,
        panels: [
          ...results.map(({ name, strip }) => ({
            ...view,
            title: shown.length > 1 ? name : "",
            marks: ridden(strip, width, at),
            handles: [{ key: "lift", label: "The end of the curve", along: endOf }],
          })),
          {
            x: { label: "ξ", limits: curve.domain },
            y,
            marks: [cursor(results[0].strip.xiAt(at), y), ...graphs],
          },
        ],
        layout: shown.length === 3 ? ["abc abc abc ddd ddd", "a a a b b b c c c d d"] : undefined,
        rows: shown.length === 3 ? 72 : undefined,
      };
    },
  };
}
