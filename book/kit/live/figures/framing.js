// How to frame a curve: the S-bend passes through an inflection as its lift passes through zero.

import { fit, poseAt } from "../math/path.js";
import { angleBetween, frenet, transported } from "../math/rivals.js";
import { largest, steps } from "../math/vectors.js";
import { digits } from "../text.js";
import { axis, box, frames, INK, line, ORANGE, PURPLE, SKY } from "./marks.js";

const DOMAIN = [-1, 1];
const SAMPLES = steps(DOMAIN, 399); // an odd count of steps, so that none lands on the inflection
const MARKS = steps(DOMAIN, 27);

/** @param {number} c @returns {Curve} */
function sBend(c) {
  const position = (/** @type {number} */ t) => [t, t ** 3, c * t * t];
  return {
    domain: DOMAIN,
    position,
    jet: (t) => [position(t), [1, 3 * t * t, 2 * c * t], [0, 6 * t, 2 * c], [0, 6, 0], [0, 0, 0]],
  };
}

/** @param {Curve} curve */
function phodcos(curve) {
  const path = fit(curve, steps(DOMAIN, 32));
  return (/** @type {number} */ xi) => poseAt(path, xi).slice(1);
}

/** @type {Record<string, {framer: typeof frenet, color: string, width: number}>} */
const FRAMES = {
  Frenet: { framer: frenet, color: ORANGE, width: 2 },
  Table: { framer: (curve) => transported(curve, 12), color: PURPLE, width: 2 },
  Bishop: { framer: (curve) => transported(curve, SAMPLES.length), color: SKY, width: 5 },
  PHODCOS: { framer: phodcos, color: PURPLE, width: 2 },
};

/** @type {Figure} */
export const framing = {
  controls: [{ key: "lift", label: "lift c", range: [-0.6, 0.6, 0.01] }],
  draw({ lift, shown }) {
    const curve = sBend(lift);
    const outline = line(steps(DOMAIN, 80).map(curve.position), INK);
    const step = SAMPLES[1] - SAMPLES[0];
    const results = /** @type {string[]} */ (shown).map((name) => {
      const { framer, color, width } = FRAMES[name];
      const frameAt = framer(curve);
      const all = SAMPLES.map(frameAt);
      const rates = all.slice(1).map((frame, k) => angleBetween(all[k], frame) / step);
      const poses = MARKS.map((xi) => [curve.position(xi), ...frameAt(xi)]);
      /** @type {Panel} */
      const view = {
        title: shown.length > 1 ? name : "",
        box: box(-1, -1, -0.4, 1, 1, 0.6),
        unit: "m",
        elevation: 48,
        marks: [outline, ...frames(poses, 0.28)],
        handles: [{ key: "lift", label: "The end of the curve", along: (c) => [1, 1, c] }],
      };
      const graph = rates.map((rate, k) => [SAMPLES[k] + step / 2, rate]);
      return {
        view,
        peak: `${name} ${digits(largest(rates))}`,
        graph: line(graph, color, { name, width }),
      };
    });
    const top = shown.includes("Frenet") ? (shown.length > 1 ? 8 : 40) : 3;
    return {
      note: `Fastest turn between samples, in rad per unit of ξ: ${results.map((r) => r.peak).join(", ")}.`,
      panels: [
        ...results.map((result) => result.view),
        {
          x: axis("ξ", -1, 1),
          y: axis("turning rate (rad)", 0, top),
          marks: results.map((result) => result.graph),
        },
      ],
      layout: shown.length === 3 ? ["abc abc abc ddd ddd", "ab ab ab cd cd cd"] : undefined,
    };
  },
};
