// The book's one way to draw a frame: a ribbon along e2, with its knots, and a craft that rides it.

import { add, IDENTITY, largest } from "../math/vectors.js";
import { color, dots, PURPLE } from "./marks.js";

/** @typedef {import("../math/framed.js").Strip} Strip */

const KNOT = "rgb(26,26,26)"; // in both themes, since it lies on a ribbon
const OVERHANG = 0.4; // of a ribbon's width: the rest of its half fits in a view's own margin
const CROWDED = 64; // segments, beyond which the knots' dots are smaller

/** @param {Strip} strip @param {number} width @param {Partial<Mark>} style @returns {Mark[]} */
export function ribbon({ segments }, width, style = {}) {
  const [points, across] = [0, 2].map((k) =>
    segments.flatMap((samples) => [...samples.map(({ pose }) => pose[k]), null]),
  );
  const knots = segments.slice(1).flatMap((samples) => samples[0]?.pose.slice(0, 1) ?? []);
  const size = segments.length > CROWDED ? 3 : 5;
  return [
    { shape: "ribbon", points, across, width, color: color("top"), ...style },
    ...(knots.length ? [dots(knots, KNOT, { width: size, name: "knot" })] : []),
  ];
}

/** None where there is no frame. @param {Vec[]} pose @param {number} size @param {Partial<Mark>} style @returns {Mark[]} */
export const craft = ([position, ...axes], size, style = {}) =>
  axes.flat().every(Number.isFinite)
    ? [{ shape: "craft", points: [position], axes, width: size, color: PURPLE, ...style }]
    : [];

/** The ribbon, with the craft at a share of its length. @param {Strip} strip @param {number} width @param {number} share */
export const ridden = (strip, width, share) => [
  ...ribbon(strip, width),
  ...craft(strip.pose(strip.xiAt(share)), 0.8 * width),
];

/** A view that the points fill, with a shadow below. It allows for a ribbon's width. @returns {Portrait} */
export function portrait(/** @type {Vec[]} */ points, /** @type {number} */ width) {
  const floor = -largest(points.map((point) => -point[2])) - 1.2 * width;
  const raised = points.map((point) => add(point, [0, 0, 1.2 * width])); // for the craft's e3
  return { subject: [...points, ...raised], floor };
}

/** The same with room on every side, for a ribbon that is wide beside its curve. @returns {Portrait} */
export function widePortrait(/** @type {Vec[]} */ points, /** @type {number} */ width) {
  const { subject, floor } = portrait(points, width);
  const edges = points.flatMap((point) => tipsOf(point, OVERHANG * width));
  return { subject: [...subject, ...edges], floor };
}

/** The slider that moves the craft. @param {Partial<Slider>} options @returns {Slider} */
export const ride = (options = {}) => ({
  key: "at",
  label: "ride",
  range: [0, 1],
  seconds: 9,
  text: (share) => `${Math.round(100 * share)}%`,
  ...options,
});

/** @param {Vec} centre @param {number} radius @param {string} [text] @returns {Mark} */
export const moon = (centre, radius, text) => ({
  shape: "ball",
  points: [centre],
  width: 2 * radius,
  color: "rgb(176,176,180)",
  text,
});

/** The tips of a ball's three diameters, which a view must hold. @param {Vec} centre @param {number} radius */
export const tipsOf = (centre, radius) =>
  [-radius, radius].flatMap((step) => IDENTITY.map((axis) => add(centre, axis, step)));
