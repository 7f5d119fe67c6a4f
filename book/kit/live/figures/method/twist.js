// Twist-free: the paper's path and ours on the same segments, and the twist of each.

import { chebyshevCurve } from "../../math/chebyshev.js";
import { measure } from "../../math/error.js";
import { framedPath, Strip } from "../../math/framed.js";
import { fit, METHODS, twistAt } from "../../math/path.js";
import { DEGREE, steps } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { portrait, ridden, ride } from "../frames.js";
import { demand, pointsOn } from "../given.js";
import { cursor, line, METHOD_COLORS } from "../marks.js";
import { remembered } from "../remember.js";

/**
 * @param {Values} data a portable `curve`, the ribbon's `width`, the `camera`, and the `limits` of
 * the twist
 * @returns {Figure}
 */
export function twist(data) {
  const { width, camera, limits } = demand(data, ["curve", "width", "camera", "limits"]);
  const curve = chebyshevCurve(data.curve);
  const points = pointsOn(curve);
  const x = { label: "ξ", limits: curve.domain };
  const y = { label: "|twist| (rad/ξ)", limits, log: true };

  const prepare = remembered((/** @type {string} */ method, /** @type {number} */ segments) => {
    const path = fit(curve, steps(curve.domain, segments), method);
    const twists = steps(curve.domain, Math.max(240, 12 * segments)).map((xi) => [
      xi,
      Math.max(limits[0] / 10, Math.abs(twistAt(path, xi))),
    ]);
    const name = METHODS.get(method)?.name;
    const graph = line(twists, METHOD_COLORS[method], { name, width: 1.5 });
    const result = path.fault ?? `${digits(measure(path, curve).error)} m`;
    return { name, graph, result, strip: new Strip(framedPath(path)) };
  });

  return {
    defaults: { at: 0.3 },
    controls: [{ key: "segments", label: "segments", range: [2, 64, 1] }, ride()],
    draw({ segments, at }) {
      const fits = ["paper", "twist_free"].map((method) => prepare(method, segments));
      const subject = [...points, ...fits.flatMap(({ strip }) => strip.points)];
      const view = { ...portrait(subject, width / 2), ...camera, unit: "m" };
      return {
        note: `Error: ${fits.map(({ name, result }) => `${name} ${result}`).join(", ")}.`,
        panels: [
          ...fits.map(({ name, strip }) => ({
            ...view,
            title: `${name}: twists by ${(strip.twist / DEGREE).toFixed(1)}°`,
            marks: ridden(strip, width, at),
          })),
          { x, y, marks: [cursor(fits[0].strip.xiAt(at), y), ...fits.map(({ graph }) => graph)] },
        ],
        layout: ["ab ab ab ab cc cc", "a a a a b b b b c c"],
        rows: 74,
      };
    },
  };
}
