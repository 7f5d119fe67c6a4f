// Vectors of any length, as plain arrays.

export const ORIGIN = [0, 0, 0];
export const IDENTITY = [0, 1, 2].map((k) => ORIGIN.map((_, n) => Number(k === n)));
export const DEGREE = Math.PI / 180;

/** a + factor b. @type {(a: Vec, b: Vec, factor?: number) => Vec} */
export const add = (a, b, factor = 1) => a.map((x, k) => x + factor * b[k]);

/** @type {(a: Vec, b: Vec) => Vec} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Vec, factor: number) => Vec} */
export const scale = (a, factor) => a.map((x) => factor * x);

/** @type {(a: Vec, b: Vec) => number} */
export const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** @type {(a: Vec, b: Vec) => Vec} */
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];

/** @type {(a: Vec) => number} */
export const norm = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vec, b: Vec) => number} */
export const distance = (a, b) => norm(subtract(a, b));

/** @type {(a: Vec) => Vec} */
export const unit = (a) => scale(a, 1 / norm(a));

/** Unlike `Math.max`, this takes a list of any length. @type {(list: Vec) => number} */
export const largest = (list) => list.reduce((a, b) => Math.max(a, b), -Infinity);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Where a value lies in a rising list: a row, and the share of the way to the next. */
export function locate(/** @type {Vec} */ list, /** @type {number} */ value) {
  let [low, high] = [0, list.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (list[middle] <= value) low = middle;
    else high = middle;
  }
  return [low, (value - list[low]) / (list[high] - list[low]) || 0];
}

/** Straight between the rows of a table. @param {Vec} list @param {Vec[]} rows @param {number} value */
export function lookUp(list, rows, value) {
  const [k, share] = locate(list, value);
  return add(rows[k], subtract(rows[k + 1], rows[k]), clamp(share, 0, 1));
}

/** The ends of `count` equal steps. @type {(range: Vec, count: number) => Vec} */
export const steps = ([from, to], count) =>
  Array.from({ length: count + 1 }, (_, k) => (k < count ? from + (k * (to - from)) / count : to));

/** The unit quaternion that turns about a unit axis. @type {(axis: Vec, angle: number) => Vec} */
export const turn = (axis, angle) => [Math.cos(angle / 2), ...scale(axis, Math.sin(angle / 2))];
