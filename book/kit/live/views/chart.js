// A flat panel with two ruled axes.

import { svg } from "../draw/dom.js";
import { label, trail } from "./rulings.js";
import { ticks } from "./ticks.js";

const LETTER = 6.5; // pixels, the width of a digit

/** Between an axis and pixels. @param {Axis} axis @param {number} from @param {number} to */
function ruler({ limits, log }, from, to) {
  const [flatten, restore] = log ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = limits.map((limit) => flatten(limit));
  const zoom = (to - from) / (high - low);
  return {
    zoom,
    place: (/** @type {number} */ value) => from + zoom * (flatten(value) - low),
    value: (/** @type {number} */ place) => restore(low + (place - from) / zoom),
  };
}

/** @param {Chart} chart @param {Vec} size in pixels @returns {Projection} */
export function chartProjection({ x, y, equal }, [width, height]) {
  let [top, right, bottom] = [8, width - 12, height - (x.label ? 32 : 18)];
  const rows = y.ticks ?? ticks(y.limits, Math.max(y.log ? 3 : 4, (bottom - top) / 28), y.log);
  let left = 22 + LETTER * Math.max(equal ? 2 : 5, ...rows.map(([, text]) => text.length));
  if (equal) {
    const side = Math.min(right - left, bottom - top);
    [left, top] = [(left + right - side) / 2, (top + bottom - side) / 2];
    [right, bottom] = [left + side, top + side];
  }
  const columns =
    x.ticks ?? ticks(x.limits, Math.max(3, (right - left) / (equal ? 28 : 48)), x.log);
  const [across, up] = [ruler(x, left, right), ruler(y, bottom, top)];
  const lines = [
    ...columns.flatMap(([value]) => [null, ...[top, bottom].map((v) => [across.place(value), v])]),
    ...rows.flatMap(([value]) => [null, ...[left, right].map((h) => [h, up.place(value)])]),
  ];
  const side = [equal ? left - 26 : 7, (top + bottom) / 2];
  return {
    toScreen: ([a, b]) => [across.place(a), up.place(b), 0],
    fromScreen: ([a, b]) => [across.value(a), up.value(b)],
    window: [left, top, right, bottom],
    zoom: across.zoom,
    guides: [
      svg("path", {
        class: "phodcos-grid",
        d: `${trail(lines)}M${left} ${top}V${bottom}H${right}`,
      }),
      ...columns.map(([value, text]) => label([across.place(value), bottom + 10], text)),
      ...rows.map(([value, text]) =>
        label([left - 4, up.place(value)], text, { "text-anchor": "end" }),
      ),
      label([(left + right) / 2, bottom + 24], x.label),
      label(side, y.label, equal ? {} : { transform: `rotate(-90 ${side.join(" ")})` }),
    ],
  };
}
