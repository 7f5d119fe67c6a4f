// Marks as SVG.

import { add, distance, subtract, unit } from "../math/vectors.js";
import { svg } from "./dom.js";

const FAR = 1e4; // pixels: browsers draw dashes slowly, or not at all, on lines far longer
const HEAD = 9; // pixels, the length of an arrow's head
/** @type {Record<string, string>} */
const DASHES = { solid: "none", dot: "1 5" };

/** @type {(place: Vec) => string} */
const pair = (place) => `${pixel(place[0])} ${pixel(place[1])}`;
const pixel = (/** @type {number} */ x) => Math.round(10 * Math.max(-FAR, Math.min(FAR, x))) / 10;

/** A line through places on the screen, broken at each null. @param {(Vec | null)[]} places */
export const trail = (places) =>
  places.map((place, k) => (place ? `${places[k - 1] ? "L" : "M"}${pair(place)}` : "")).join("");

/** @param {Vec} place @param {string} text @param {Record<string, string>} style */
export const label = ([x, y], text, style = {}) =>
  svg("text", { x: pixel(x), y: pixel(y), ...style }, text);

/** @param {Vec} from @param {Vec} to */
function arrowhead(from, to) {
  if (distance(from, to) < 1) return "";
  const [x, y] = unit(subtract(from, to));
  const [left, right] = [0.4, -0.4].map((side) => add(to, [x - side * y, y + side * x], HEAD));
  return trail([left, to, right]);
}

/** @param {Mark} mark @param {(point: Vec) => Vec} toScreen @param {number} pixelsPerUnit */
export function drawn(mark, toScreen, pixelsPerUnit = 1) {
  const { shape = "line", width = 2, dash = "solid", color } = mark;
  const places = mark.points.map((point) => {
    const place = point && toScreen(point).slice(0, 2);
    return place?.some(Number.isNaN) ? null : place;
  });
  const [before, last] = [places.at(-2), places.at(-1)];
  const round = shape === "dots" || shape === "ball"; // a line of no length, with round ends
  let d = round
    ? places.map((place) => (place ? `M${pair(place)}h0` : "")).join("")
    : trail(places);
  if (shape === "arrow" && before && last) d += arrowhead(before, last);
  const path = svg("path", {
    d,
    class: `phodcos-${shape}`,
    "stroke-width": shape === "ball" ? width * pixelsPerUnit : width,
    "stroke-dasharray": DASHES[dash] ?? "6 6",
  });
  const group = svg("g", {}, path);
  if (mark.text && last)
    group.append(label(add(last, [8, -10]), mark.text, { class: "phodcos-name" }));
  group.style.color = color;
  return group;
}
