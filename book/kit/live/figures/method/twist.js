// Twist-free: the paper's path and ours on the same segments, and the twist of each.

import { measure } from "../../math/error.js";
import { framedPath, Strip } from "../../math/framed.js";
import { fit, METHODS, twistAt } from "../../math/path.js";
import { DEGREE, steps } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { ridden, ride } from "../frames.js";
import { axis, cursor, line, METHOD_COLORS } from "../marks.js";
import { LAMBDA, LAMBDA_VIEW, LAMBDA_WIDTH } from "../paper.js";
import { remembered } from "../remember.js";

const TWIST = axis("|twist| (rad/ξ)", 1e-9, 100, true);

const prepare = remembered((/** @type {string} */ method, /** @type {number} */ segments) => {
  const path = fit(LAMBDA, steps([0, 1], segments), method);
  const twists = steps([0, 1], Math.max(240, 12 * segments)).map((xi) => [
    xi,
    Math.max(TWIST.limits[0] / 10, Math.abs(twistAt(path, xi))),
  ]);
  const name = METHODS.get(method)?.name;
  const graph = line(twists, METHOD_COLORS[method], { name, width: 1.5 });
  const result = path.fault ?? `${digits(measure(path, LAMBDA).error)} m`;
  return { name, graph, result, strip: new Strip(framedPath(path)) };
});

/** @type {Figure} */
export const twist = {
  defaults: { at: 0.3 },
  controls: [{ key: "segments", label: "segments", range: [2, 64, 1] }, ride()],
  draw({ segments, at }) {
    const fits = ["paper", "twist_free"].map((method) => prepare(method, segments));
    return {
      note: `Error: ${fits.map(({ name, result }) => `${name} ${result}`).join(", ")}.`,
      panels: [
        ...fits.map(({ name, strip }) => ({
          ...LAMBDA_VIEW,
          title: `${name}: twists by ${(strip.twist / DEGREE).toFixed(1)}°`,
          marks: ridden(strip, LAMBDA_WIDTH, at),
        })),
        {
          x: axis("ξ", 0, 1),
          y: TWIST,
          marks: [cursor(fits[0].strip.xiAt(at), TWIST), ...fits.map(({ graph }) => graph)],
        },
      ],
      layout: ["ab ab ab ab cc cc", "a a a a b b b b c c"],
      rows: 74,
    };
  },
};
