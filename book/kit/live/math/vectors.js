// Vectors of any length, as plain arrays. What every face of every redraw calls is a plain loop.

export const ORIGIN = [0, 0, 0];
export const IDENTITY = [0, 1, 2].map((k) => ORIGIN.map((_, n) => Number(k === n)));
export const DEGREE = Math.PI / 180;

/** a + factor b. @type {(a: Vec, b: Vec, factor?: number) => Vec} */
export function add(a, b, factor = 1) {
  const sum = [];
  for (let k = 0; k < a.length; k++) sum[k] = a[k] + factor * b[k];
  return sum;
}

/** @type {(a: Vec, b: Vec) => Vec} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Vec, factor: number) => Vec} */
export const scale = (a, factor) => a.map((x) => factor * x);

/** @type {(a: Vec, b: Vec) => number} */
export function dot(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** @type {(a: Vec, b: Vec) => Vec} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vec) => number} */
export const norm = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vec, b: Vec) => number} */
export function distance(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += (a[k] - b[k]) ** 2;
  return Math.sqrt(sum);
}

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

/** Straight between the numbers of a second list. @param {Vec} list @param {Vec} others @param {number} value */
export function readOff(list, others, value) {
  const [k, share] = locate(list, value);
  return others[k] + share * (others[k + 1] - others[k]);
}

/** Straight between the rows of a table. @param {Vec} list @param {Vec[]} rows @param {number} value */
export function lookUp(list, rows, value) {
  const [k, share] = locate(list, value);
  return add(rows[k], subtract(rows[k + 1], rows[k]), clamp(share, 0, 1));
}

/** The ends of `count` equal steps. @type {(range: Vec, count: number) => Vec} */
export function steps([from, to], count) {
  const ends = [];
  for (let k = 0; k < count; k++) ends[k] = from + (k * (to - from)) / count;
  ends.push(to);
  return ends;
}

/** The unit quaternion that turns about a unit axis. @type {(axis: Vec, angle: number) => Vec} */
export const turn = (axis, angle) => [Math.cos(angle / 2), ...scale(axis, Math.sin(angle / 2))];
