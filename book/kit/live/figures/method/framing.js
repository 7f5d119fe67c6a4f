// How to frame a curve: the S-bend passes through an inflection as its lift passes through zero.

import { framedCurve, framedPath, Strip, startingWith } from "../../math/framed.js";
import { fit } from "../../math/path.js";
import { angleBetween, frenet, transported } from "../../math/rivals.js";
import { largest, steps } from "../../math/vectors.js";
import { digits } from "../../text.js";
import { portrait, ridden, ride } from "../frames.js";
import { axis, cursor, line, ORANGE, PURPLE, SKY } from "../marks.js";
import { remembered } from "../remember.js";

const DOMAIN = [-1, 1];
const SAMPLES = steps(DOMAIN, 399); // an odd count of steps, so that none lands on the inflection
const WIDTH = 0.3; // metres
const LIFTS = [-0.6, 0.6];
const [ROWS, SEGMENTS] = [12, 8];

/** @param {number} c @returns {Curve} */
function sBend(c) {
  const position = (/** @type {number} */ t) => [t, -(t ** 3), c * t * t];
  return {
    domain: DOMAIN,
    position,
    jet: (t) => [
      position(t),
      [1, -3 * t * t, 2 * c * t],
      [0, -6 * t, 2 * c],
      [0, -6, 0],
      [0, 0, 0],
    ],
  };
}

/** All start as Frenet's does. @type {Record<string, {frame(curve: Curve): Framed, color: string, width?: number}>} */
const FRAMES = {
  Frenet: { frame: (curve) => framedCurve(curve, frenet(curve)), color: ORANGE },
  Table: {
    frame: (curve) => framedCurve(curve, transported(curve, ROWS), steps(DOMAIN, ROWS - 1)),
    color: PURPLE,
  },
  Bishop: {
    frame: (curve) => framedCurve(curve, transported(curve, SAMPLES.length)),
    color: SKY,
    width: 5,
  },
  PHODCOS: {
    frame: (curve) =>
      startingWith(framedPath(fit(curve, steps(DOMAIN, SEGMENTS))), frenet(curve)(DOMAIN[0])[1]),
    color: PURPLE,
  },
};

const prepare = remembered((/** @type {string} */ name, /** @type {number} */ lift) => {
  const framed = FRAMES[name].frame(sBend(lift));
  const [all, step] = [SAMPLES.map((xi) => framed.pose(xi).slice(1)), SAMPLES[1] - SAMPLES[0]];
  const rates = all.slice(1).map((frame, k) => angleBetween(all[k], frame) / step);
  const graph = rates.map((rate, k) => [SAMPLES[k] + step / 2, rate]);
  return { name, strip: new Strip(framed), graph, peak: largest(rates) };
}, 8);

const OUTLINE = [-0.15, 0.3].flatMap((lift) => steps(DOMAIN, 20).map(sBend(lift).position));
const VIEW = { ...portrait(OUTLINE, 0.6 * WIDTH), azimuth: -125, elevation: 48 };

/** @type {Figure} */
export const framing = {
  defaults: { at: 0.7 },
  controls: [{ key: "lift", label: "lift c", range: [...LIFTS, 0.01] }, ride()],
  draw({ lift, shown, at }) {
    const results = /** @type {string[]} */ (shown).map((name) => prepare(name, lift));
    const peaks = results.map(({ name, peak }) => `${name} ${digits(peak)}`);
    const top = shown.includes("Frenet") ? (shown.length > 1 ? 8 : 40) : 3;
    const y = axis("rate (rad/ξ)", 0, top);
    const graphs = results.map(({ name, graph }) =>
      line(graph, FRAMES[name].color, { name, width: FRAMES[name].width }),
    );
    return {
      note: `Fastest turn between samples, in rad per unit of ξ: ${peaks.join(", ")}.`,
      panels: [
        ...results.map(({ name, strip }) => ({
          ...VIEW,
          title: shown.length > 1 ? name : "",
          marks: ridden(strip, WIDTH, at),
          handles: [
            {
              key: "lift",
              label: "The end of the curve",
              along: (/** @type {number} */ c) => sBend(c).position(1),
            },
          ],
        })),
        { x: axis("ξ", -1, 1), y, marks: [cursor(results[0].strip.xiAt(at), y), ...graphs] },
      ],
      layout: shown.length === 3 ? ["abc abc abc ddd ddd", "a a a b b b c c c d d"] : undefined,
      rows: shown.length === 3 ? 72 : undefined,
    };
  },
};
