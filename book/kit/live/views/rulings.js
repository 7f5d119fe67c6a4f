// Grid lines and their labels, as SVG.

import { svg } from "../draw/dom.js";

const FAR = 1e4; // pixels: browsers draw slowly, or not at all, on lines far longer

const pixel = (/** @type {number} */ x) => Math.round(10 * Math.max(-FAR, Math.min(FAR, x))) / 10;

/** A line through places on the screen, broken at each null. @param {(Vec | null)[]} places */
export const trail = (places) =>
  places
    .map((at, k) => (at ? `${places[k - 1] ? "L" : "M"}${pixel(at[0])} ${pixel(at[1])}` : ""))
    .join("");

/** @param {Vec} place @param {string} text @param {Record<string, string>} style */
export const label = ([x, y], text, style = {}) =>
  svg("text", { x: pixel(x), y: pixel(y), ...style }, text);
