// Continuity: two segments, and the jump of the frame where they meet.

import { chebyshevCurve } from "../../math/chebyshev.js";
import { framedPath, Strip } from "../../math/framed.js";
import { fit } from "../../math/path.js";
import { outlineOf, poseOn } from "../../math/piece.js";
import { angleBetween } from "../../math/rivals.js";
import { add, DEGREE, scale, steps } from "../../math/vectors.js";
import { portrait, ribbon, ridden, ride, tipsOf } from "../frames.js";
import { demand, givenLine, placeSlider, pointsOn, xiAt } from "../given.js";
import { axis, cursor, line, PURPLE } from "../marks.js";

const KNOTS = [0.25, 0.75]; // of the domain
const NEAR = 0.025; // of the domain on each side of the knot, in the inset
const SWEEP = 20; // steps of the knot, and along a segment, to find all that the view must hold

/** The knot from behind and above, as the craft comes up to it. @param {Path} path @param {number} width @returns {Panel} */
function closeUp(path, width) {
  const [from, xi, to] = path.knots;
  const reach = NEAR * (to - from);
  const [position, e1, e2, e3] = poseOn(path.pieces[0], 1);
  const [x, y, z] = add(add(scale(e1, -0.8), e3, 0.52), e2, 0.3);
  const near = new Strip({ ...framedPath(path), knots: [xi - reach, xi, xi + reach] });
  return {
    title: "At the knot",
    inset: true,
    subject: tipsOf(position, 0.8 * width),
    azimuth: Math.atan2(y, x) / DEGREE,
    elevation: Math.atan2(z, Math.hypot(x, y)) / DEGREE,
    marks: ribbon(near, width),
  };
}

/** @param {Values} data a portable `curve`, the ribbon's `width` and the `camera` @returns {Figure} */
export function knot(data) {
  const { width, camera } = demand(data, ["curve", "width", "camera"]);
  const curve = chebyshevCurve(data.curve);
  const { domain } = curve;
  /** @type {(share: number, correction?: number) => Path} */
  const fitted = (share, correction) =>
    fit(curve, [domain[0], xiAt(domain, share), domain[1]], "paper", correction);

  // One view holds the path for every knot, so that it keeps still as the knot slides.
  const points = pointsOn(curve);
  const paths = steps(KNOTS, SWEEP).map((share) => fitted(share));
  const pieces = paths.flatMap((path) => (path.fault ? [] : path.pieces));
  const swept = pieces.flatMap((piece) => outlineOf(piece, SWEEP));
  const view = { ...portrait([...points, ...swept], 0.4 * width), ...camera, unit: "m" };

  return {
    defaults: { at: 0.3 },
    controls: [
      placeSlider(domain, { key: "knot", label: "knot at ξ", range: KNOTS }),
      { key: "correction", label: "roll correction", range: [0, 1] },
      ride(),
    ],
    draw({ knot: share, correction, at }) {
      const path = fitted(share, correction);
      const [before, after] = path.pieces.map((piece, k) => poseOn(piece, 1 - k).slice(1));
      const jump = angleBetween(before, after) / DEGREE;
      const strip = new Strip(framedPath(path));
      const heights = strip.segments.flatMap((samples) => [
        ...samples.map((sample) => [sample.xi, sample.pose[2][2]]),
        null,
      ]);
      const y = axis("z part of e2", -1.1, 1.1);
      const onCurve = (/** @type {number} */ place) => curve.position(xiAt(domain, place));
      const onChart = (/** @type {number} */ place) => [xiAt(domain, place), y.limits[0]];
      return {
        note: path.fault ?? `The frame jumps by ${jump.toFixed(1)}° at the knot.`,
        panels: [
          {
            ...view,
            marks: [givenLine(points), ...ridden(strip, width, at)],
            handles: [{ key: "knot", label: "The knot", along: onCurve }],
          },
          closeUp(path, width),
          {
            x: { label: "ξ", limits: domain },
            y,
            marks: [cursor(path.knots[1], y), line(heights, PURPLE)],
            handles: [{ key: "knot", label: "The knot, on the chart", along: onChart }],
          },
        ],
        layout: ["aaabb aaabb aaacc aaacc", "a a a a b b b c c"],
        rows: 96,
      };
    },
  };
}
