// What a figure needs in order to show its chapter's curve, of whatever size and domain.

import { largest, norm, steps } from "../math/vectors.js";
import { Refusal } from "../refusal.js";
import { GREY, line } from "./marks.js";

const POINTS = 300; // on a curve's line, which is then smooth to the eye
const ROUNDING = 1e-11; // of the coordinates: far above what Algorithm 1 loses, far below a pixel
const DECIMALS = 4; // of a curve's size: enough for any pointer, and few enough to read in Python

/** Refuses data that lack one of these entries. @param {Values} data @param {string[]} keys */
export function demand(data, keys) {
  const missing = keys.filter((key) => data[key] === undefined);
  if (!missing.length) return data;
  throw new Refusal(
    `This figure's data lack: ${missing.join(", ")}. Give them in a dictionary after the ` +
      "caption, as its chapter does. For a curve, give portable(curve).",
  );
}

/** @param {Pick<Curve, "domain" | "position">} curve */
export const pointsOn = (curve, count = POINTS) => steps(curve.domain, count).map(curve.position);

/** The curve that a path follows. @param {Vec[]} points */
export const givenLine = (points) =>
  line(points, GREY, { dash: "dash", name: "curve", width: 1.5 });

/** @param {Vec} domain @param {number} share */
export const xiAt = ([from, to], share) => from + share * (to - from);

/** A slider whose value is a share of the domain, and which shows xi. @returns {Slider} */
export function placeSlider(/** @type {Vec} */ domain, /** @type {Slider} */ slider) {
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(domain[1] - domain[0])));
  return { ...slider, text: (share) => xiAt(domain, share).toFixed(decimals) };
}

/** The longest side of their bounding box. @param {Vec[]} points */
export function sizeOf(points) {
  const columns = points[0].map((_, k) => points.map((point) => point[k]));
  return largest(columns.map((column) => largest(column) - Math.min(...column)));
}

/** A distance between points like these that is only rounding. @param {Vec[]} points */
export const roundingOf = (points) => ROUNDING * largest(points.map(norm));

/** The power of ten that is nearest to a size. @param {number} size */
export const decadeOf = (size) => Number(`1e${Math.round(Math.log10(size || 1))}`);

/** A point without the digits that a curve of this size has no use for. @param {Vec} point @param {number} size */
export function tidied(point, size) {
  const decimals = Math.max(0, DECIMALS - Math.floor(Math.log10(size || 1)));
  return point.map((value) => Number(value.toFixed(decimals)));
}
