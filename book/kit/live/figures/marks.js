// What the figures draw with.

import { METHODS } from "../math/path.js";
import { add, largest } from "../math/vectors.js";

const color = (/** @type {string} */ name) => `var(--phodcos-${name})`;
export const INK = color("black");
export const GREY = color("grey");
export const ORANGE = color("orange");
export const PURPLE = color("purple");
export const SKY = color("sky");

/** @typedef {(points: Mark["points"], color: string, style?: Partial<Mark>) => Mark} Maker */

/** @type {Maker} */
export const line = (points, color, style) => ({ points, color, ...style });

/** @type {Maker} */
export const dots = (points, color, style) => ({
  points,
  color,
  shape: "dots",
  width: 6,
  ...style,
});

/** @type {Maker} */
export const arrow = (points, color, style) => ({ points, color, shape: "arrow", ...style });

/** Control points, and the line through them. @param {Vec[]} points */
export const polygon = (points, name = "control polygon") => [
  line(points, ORANGE, { width: 1.2, name }),
  dots(points, ORANGE, { width: 5 }),
];

/** e1, e2 and e3 of each pose, which is a position and its axes. @returns {Mark[]} */
export const frames = (/** @type {Vec[][]} */ poses, /** @type {number} */ length, width = 1.4) =>
  [1, 2, 3].map((k) => ({
    points: poses.flatMap((pose) => [pose[0], add(pose[0], pose[k], length), null]),
    color: color(`e${k}`),
    name: `e${k}`,
    width,
  }));

/** @type {(label: string, low: number, high: number, log?: boolean) => Axis} */
export const axis = (label, low, high, log = false) => ({ label, limits: [low, high], log });

/** A box from its lowest corner to its highest. @type {(...corners: Vec) => Vec[]} */
export const box = (...corners) => [corners.slice(0, 3), corners.slice(3)];

const THINNEST = 0.35; // of the longest side, since a thin box has no room for its numbers

/** A box that holds the points, and its longest side. @param {Vec[]} points */
export function boxAround(points) {
  const [low, high] = [-1, 1].map((sign) =>
    [0, 1, 2].map((k) => sign * largest(points.map((point) => sign * point[k]))),
  );
  const spans = add(high, low, -1);
  const size = largest(spans);
  const padding = spans.map((span) => Math.max(0, THINNEST * size - span) / 2 + size / 25);
  return { box: [add(low, padding, -1), add(high, padding)], size };
}

/** A menu that sets one value. @param {string} key @param {[string, unknown][]} choices @returns {Menu} */
export const choice = (key, /** @type {string} */ label, choices) => ({
  key,
  label,
  options: choices.map(([text, value]) => [text, { [key]: value }]),
});

export const METHOD_MENU = choice(
  "method",
  "method",
  [...METHODS].map(([method, { name }]) => [name, method]),
);
