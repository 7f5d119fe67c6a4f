// Marks with no body: lines, arrows, dots, areas and text.

import { add, clamp, distance, subtract, unit } from "../math/vectors.js";

const HEAD = 10; // pixels, the length of an arrow's head
const RUN = 24; // pixels of a line that share one depth
const FAR = 2e4; // pixels: dashes on a far longer line take seconds
/** @type {Record<string, Vec>} */
const DASHES = { solid: [], dot: [1, 5] };

/** The stretches between the nulls. @template T @param {(T | null)[]} items @returns {T[][]} */
export function stretches(items) {
  /** @type {T[][]} */
  const all = [[]];
  for (const item of items) {
    if (item) all[all.length - 1].push(item);
    else all.push([]);
  }
  return all.filter((stretch) => stretch.length);
}

/** Adds a line to the pen's path. @param {Pen} pen @param {Vec[]} places */
export function trace(pen, places) {
  pen.moveTo(places[0][0], places[0][1]);
  for (let k = 1; k < places.length; k++) pen.lineTo(places[k][0], places[k][1]);
}

/** Where a mark's points are on the screen. @param {Mark} mark @param {Easel} easel */
export const placesOf = ({ points }, { projection }) =>
  points.map((point) => {
    const place = point && projection.toScreen(point);
    return place?.every(Number.isFinite) ? place : null;
  });

/** @param {Pen} pen @param {Vec[]} places @param {string} color @param {number} width */
export function stroke(pen, places, color, width) {
  pen.beginPath();
  trace(pen, places);
  pen.strokeStyle = color;
  pen.lineWidth = width;
  pen.stroke();
}

/** @param {Pen} pen @param {Vec[]} places @param {string} color */
export function fill(pen, places, color) {
  pen.beginPath();
  trace(pen, places);
  pen.closePath();
  pen.fillStyle = color;
  pen.fill();
}

/** @param {Pen} pen @param {Vec[]} ends @param {string} color @param {number} width @param {number} gap */
export function drawArrow(pen, ends, color, width, gap = 0) {
  const [from, to] = ends.map((end) => end.slice(0, 2));
  const length = distance(from, to) - gap;
  if (!(length > 1)) return;
  const [x, y] = unit(subtract(to, from));
  const [tip, head] = [add(from, [x, y], length), Math.min(HEAD, length)];
  const neck = add(tip, [x, y], -head);
  stroke(pen, [from, neck], color, width);
  const spread = 0.25 * head + width / 2;
  fill(pen, [tip, add(neck, [-y, x], spread), add(neck, [y, -x], spread)], color);
}

/** With a rim of paper, so that it reads on anything. @param {Easel} easel @param {Vec} place */
export function write(easel, [x, y], /** @type {string} */ text, /** @type {string} */ color) {
  const { pen, palette, projection } = easel;
  // Text that an edge would cut is moved inside.
  const [half, right] = [pen.measureText(text).width / 2, projection.window[2]];
  const middle = x > -half && x < right + half ? clamp(x, half, right - half) : x;
  Object.assign(pen, { strokeStyle: palette.css("var(--phodcos-paper)"), lineWidth: 3 });
  pen.strokeText(text, middle, y);
  pen.fillStyle = color;
  pen.fillText(text, middle, y);
}

/** Short runs of a line: each can pass before or behind a body, and is quick to paint. @param {Vec[]} places */
function runs(places) {
  const all = [];
  for (let k = 1, first = 0, start = 0, length = 0; k < places.length; k++) {
    length += Math.hypot(places[k][0] - places[k - 1][0], places[k][1] - places[k - 1][1]);
    if (length - start < RUN && k < places.length - 1) continue;
    if (length - start < FAR) all.push({ run: places.slice(first, k + 1), start });
    [first, start] = [k, length];
  }
  return all;
}

/** @type {Painter} */
export function line(mark, easel) {
  const { width = 2, dash = "solid" } = mark;
  const [{ pen }, color] = [easel, easel.palette.css(mark.color)];
  const parts = stretches(placesOf(mark, easel)).flatMap(runs);
  return parts.map(({ run, start }) => ({
    depth: (run[0][2] + run[run.length - 1][2]) / 2,
    draw() {
      pen.setLineDash(DASHES[dash] ?? [6, 6]);
      pen.lineDashOffset = start;
      stroke(pen, run, color, width);
      pen.setLineDash([]);
    },
  }));
}

/** @type {Painter} */
export const arrow = (mark, easel) =>
  stretches(placesOf(mark, easel)).map((ends) => ({
    depth: Math.min(...ends.map((end) => end[2])),
    draw: () =>
      drawArrow(easel.pen, ends, easel.palette.css(mark.color), mark.width ?? 2, mark.gap),
  }));

/** @type {Painter} */
export const dots = (mark, easel) =>
  stretches(placesOf(mark, easel))
    .flat()
    .map(([x, y, depth]) => ({
      depth,
      draw() {
        const { pen, palette } = easel;
        pen.beginPath();
        pen.arc(x, y, (mark.width ?? 6) / 2, 0, 2 * Math.PI);
        pen.fillStyle = palette.css(mark.color);
        pen.fill();
      },
    }));

/** @type {Painter} */
export const area = (mark, easel) =>
  stretches(placesOf(mark, easel)).map((places) => ({
    depth: 0,
    draw: () => fill(easel.pen, places, easel.palette.css(mark.color)),
  }));
