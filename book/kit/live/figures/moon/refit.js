// The segment explorer's arithmetic: from its values to knots, a path, and each segment's error.

import { bezierSpline } from "../../math/bezier.js";
import { measureSegment } from "../../math/error.js";
import { framedPath, Strip } from "../../math/framed.js";
import { fit, METHODS } from "../../math/path.js";
import { largest, steps } from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";
import { length } from "../../text.js";
import { remembered } from "../remember.js";

export const COUNTS = [4, 256];
const BEATEN = 0.99; // of an error: a smaller gain would hardly show in three digits
const NARROWEST = 1e-6; // of the lap: the stored orbit's derivatives serve no shorter segment

/** Lays the tall orbit on its side, with north to the left. A rotation changes no error. */
const laidDown = (/** @type {Vec} */ [x, y, z]) => [-z, y, x];

/** @param {string} key @param {unknown} value @param {unknown[]} known */
function demand(key, value, known) {
  if (!known.includes(value)) throw new Refusal(`Choose one of: ${known.join(", ")}.`, key);
}

/** @param {unknown} xi @param {number} period */
function ownKnots(xi, period) {
  const list = Array.isArray(xi) ? xi : [];
  const least = NARROWEST * period;
  const rising = list.every((x, k) => Number.isFinite(x) && !(x - list[k - 1] < least));
  const spanning = Math.abs(list[0]) < least && Math.abs(list[list.length - 1] - period) < least;
  if (rising && spanning && list.length <= COUNTS[1] + 1) return [0, ...list.slice(1, -1), period];
  const wanted = `${COUNTS[1] + 1} knots at most, rising from 0 to ${period.toFixed(7)}`;
  throw new Refusal(`xi must list ${wanted}.`, "knots");
}

/**
 * @param {Values} data For each choice of axes, the `knots` and `points` of a very close path, which
 * stands for the orbit, and its `adaptive` knots by method and by tolerance. Lengths are in km.
 */
export function refitter({ orbits, tolerances, days }) {
  const truth = remembered((/** @type {string} */ axes) => {
    const turn = axes === "rotating" ? laidDown : (/** @type {Vec} */ point) => point;
    const { knots, points } = orbits[axes];
    const curve = bezierSpline(
      knots,
      points.map((/** @type {Vec[]} */ row) => row.map(turn)),
    );
    return { curve, whole: new Strip(framedPath(fit(curve, knots, "twist_free"))) };
  });

  /** @param {Values} values @returns {Vec} */
  function knotsOf({ axes, method, knots, segments, tolerance, own, xi }) {
    demand("axes", axes, Object.keys(orbits));
    demand("method", method, [...METHODS.keys()]);
    demand("knots", knots, ["equal", "adaptive", "own"]);
    const { domain } = truth(axes).curve;
    if (knots === "own") return ownKnots(own ?? xi, domain[1]);
    if (knots === "adaptive") {
      demand("tolerance", tolerance, tolerances);
      return orbits[axes].adaptive[method][tolerances.indexOf(tolerance)];
    }
    // A link may ask for fewer than the slider offers, and learn why it does not.
    if (Number.isInteger(segments) && segments >= 1 && segments <= COUNTS[1]) {
      return steps(domain, segments);
    }
    throw new Refusal(`Give a whole number from ${COUNTS[0]} to ${COUNTS[1]}.`, "segments");
  }

  /**
   * The latest error of each segment, by axes, method and count. A moved knot changes only two.
   * @type {(...kind: unknown[]) => (Span & ReturnType<typeof measureSegment>)[]}
   * @typedef {{from: number, to: number}} Span
   */
  const errorsOf = remembered(() => []);

  const measured = remembered(
    (/** @type {string} */ axes, /** @type {string} */ method, /** @type {Vec} */ knots) => {
      const path = fit(truth(axes).curve, knots, method);
      const errors = errorsOf(axes, method, knots.length);
      const each = path.pieces.map((_, k) => {
        const [from, to] = [knots[k], knots[k + 1]];
        if (errors[k]?.from === from && errors[k].to === to) return errors[k];
        errors[k] = { from, to, ...measureSegment(path, truth(axes).curve, k) };
        return errors[k];
      });
      const error = largest(each.map((segment) => segment.error));
      const worst = each.findIndex((segment) => segment.error === error);
      return { path, each, error, worst, strip: new Strip(framedPath(path)) };
    },
  );

  /** The adaptive fit to the tightest tolerance that needs no more than `count` segments. */
  function rival(/** @type {Values} */ { axes, method }, /** @type {number} */ count) {
    const lists = /** @type {Vec[]} */ (orbits[axes].adaptive[method]);
    const knots = lists.filter((list) => list.length <= count + 1).at(-1);
    return knots && { count: knots.length - 1, error: measured(axes, method, knots).error };
  }

  /** @param {Values} values */
  return (values) => {
    const found = measured(values.axes, values.method, knotsOf(values));
    const { path, error } = found;
    const count = path.pieces.length;
    const kind = values.knots === "own" ? "segments of your own" : `${values.knots} segments`;
    let note = `Largest error ${length(error)}, with ${count} ${kind}.`;
    const other = values.knots === "own" && rival(values, count);
    if (other) {
      const verdict = error < BEATEN * other.error ? "You beat" : "Try to beat";
      note += ` ${verdict} the algorithm's ${length(other.error)}, with ${other.count}.`;
    }
    if (path.faulty !== undefined) {
      const [from, to] = path.knots.slice(path.faulty).map((xi) => (xi * days).toFixed(2));
      note =
        `These knots have no path. From day ${from} to day ${to} the orbit turns or slows too ` +
        "much for one segment. Move a knot, or use more.";
    }
    const title = path.fault ? "No path" : `${count} ${kind}: off by ${length(error)} at most`;
    return { ...found, ...truth(values.axes), note, title };
  };
}
