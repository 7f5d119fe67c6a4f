// The front page: one curve to pull about, under Frenet's frame and under ours.

import { bezierCurve, cardinal } from "../math/bezier.js";
import { measure } from "../math/error.js";
import { framedCurve, framedPath, Strip } from "../math/framed.js";
import { fit } from "../math/path.js";
import { lengthOf } from "../math/piece.js";
import { frenet } from "../math/rivals.js";
import { add, DEGREE, steps, subtract } from "../math/vectors.js";
import { digits } from "../text.js";
import { ridden, ride, widePortrait } from "./frames.js";
import { pointsOn, sizeOf, tidied } from "./given.js";
import { remembered } from "./remember.js";

const WIDTH = 0.11; // of the curve's size, for the ribbon
const SPARE = 0.02; // of the curve, beyond each end, as room for the craft
const OVER = 135; // degrees of twist that no eye takes for a lean

const prepare = remembered((/** @type {Vec[]} */ points, /** @type {number} */ segments) => {
  const curve = bezierCurve(points);
  const path = fit(curve, steps([0, 1], segments));
  const theirs = new Strip(framedCurve(curve, frenet(curve)));
  const ours = new Strip(framedPath(path));
  const length = path.pieces.reduce((sum, piece) => sum + lengthOf(piece), 0);
  const { error } = measure(path, curve);
  const note = `${segments} PH segments, ${digits(length)} m long, within ${digits(error)} m of the curve.`;
  return { curve, theirs, ours, note: path.fault ?? note };
});

/** Rings on the curve. Each moves its own point, and leaves the others where they are. */
const ringsOn = (/** @type {Vec[]} */ points, /** @type {number} */ width) =>
  steps([0, 1], points.length - 1).map((xi, k) => {
    const at = bezierCurve(points).position(xi);
    const weights = cardinal(points.length - 1, k);
    /** @param {Vec} to */
    const set = (to) => ({
      points: points.map((point, n) => tidied(add(point, subtract(to, at), weights[n]), width)),
    });
    return { key: `points.${k}`, label: `Point ${k + 1} of the curve`, at, set };
  });

/** @param {string} name @param {Strip} strip */
function titleOf(name, { twist, samples }) {
  const degrees = Math.round(twist / DEGREE);
  if (!samples.length) return `${name}\ndoes not exist on a straight line`;
  return `${name}\n${degrees > OVER ? "turns over: it " : ""}twists by ${degrees}°`;
}

/** Points in the plane get z = 0, as in the library. @param {Vec[]} points */
const inSpace = (points) => points.map(([x, y, z = 0]) => [x, y, z]);

/** @type {Figure} */
export const front = {
  defaults: { at: 0.83 },
  controls: [ride({ autoplay: true }), { key: "segments", label: "segments", range: [2, 16, 1] }],
  draw({ points: given, segments, at }, start) {
    const points = inSpace(given);
    const { theirs, ours, note } = prepare(points, segments);
    const first = bezierCurve(inSpace(start.points));
    const width = WIDTH * sizeOf(pointsOn(first, 40));
    const subject = steps([-SPARE, 1 + SPARE], 40).map(first.position);
    const view = { ...widePortrait(subject, width), azimuth: -80, elevation: 42 };
    /** @type {(name: string, strip: Strip) => Panel} */
    const panel = (name, strip) => ({
      ...view,
      title: titleOf(name, strip),
      marks: ridden(strip, width, at),
      handles: ringsOn(points, width),
    });
    return {
      note,
      panels: [panel("Frenet's frame", theirs), panel("The PHODCOS frame", ours)],
      layout: ["ab ab ab ab", "a a a a b b b b"],
      rows: 80,
    };
  },
};
