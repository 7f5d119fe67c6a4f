// One PH curve, from its preimage.

import {
  angularVelocity,
  axes,
  controlPoints1,
  controlPoints2,
  controlPoints3,
  controlPoints4,
  controlPoints8,
} from "../kernel.js";
import { derivative, evaluate, halve } from "./bezier.js";
import { add, dot, norm, steps } from "./vectors.js";

const STALL = 1e-2; // as in the library: |A| below this share of its value at the ends
const HALVINGS = 40; // by then a part is a point, to rounding

/** By the degree of the preimage. @type {Record<number, typeof controlPoints8>} */
export const CONTROL_POINTS = {
  1: controlPoints1,
  2: controlPoints2,
  3: controlPoints3,
  4: controlPoints4,
  8: controlPoints8,
};

/** @param {Vec[]} preimage @param {Vec} origin @returns {Piece} */
export function pieceOf(preimage, origin) {
  const points = CONTROL_POINTS[preimage.length - 1](preimage, origin);
  return { preimage, rates: derivative(preimage), points };
}

/** The position and the three axes. @type {(piece: Piece, u: number) => Vec[]} */
export const poseOn = (piece, u) => [
  evaluate(piece.points, u),
  ...axes(evaluate(piece.preimage, u)),
];

/** The angular velocity, per unit of u. @type {(piece: Piece, u: number) => Vec} */
export const omegaOn = (piece, u) =>
  angularVelocity(evaluate(piece.preimage, u), evaluate(piece.rates, u));

/** @type {(piece: Piece, u: number) => number} */
export const speedOn = (piece, u) => norm(evaluate(piece.preimage, u)) ** 2;

/** Points to draw it through. @type {(piece: Piece, count?: number) => Vec[]} */
export const outlineOf = (piece, count = 100) =>
  steps([0, 1], count).map((u) => evaluate(piece.points, u));

/** The exact length: the mean of the speed's control points. @param {Piece} piece */
export function lengthOf({ preimage }) {
  const degree = preimage.length - 1;
  /** @type {(n: number, k: number) => number} */
  const choose = (n, k) => (k ? (choose(n - 1, k - 1) * n) / k : 1);
  const terms = preimage.flatMap((a, i) =>
    preimage.map(
      (b, j) => (dot(a, b) * choose(degree, i) * choose(degree, j)) / choose(2 * degree, i + j),
    ),
  );
  return terms.reduce((sum, term) => sum + term) / (2 * degree + 1);
}

/** Whether the preimage comes near zero, where its frame would spin. @param {Piece} piece */
export function stalls({ preimage }) {
  const floor = STALL * Math.min(norm(preimage[0]), norm(preimage[preimage.length - 1]));
  /** A part lies in the hull of its control points. @type {(part: Vec[], left: number) => boolean} */
  const dips = (part, left) => {
    const direction = part.reduce((sum, point) => add(sum, point));
    if (part.every((point) => dot(point, direction) > floor * norm(direction))) return false;
    return !left || !(norm(part[0]) > floor) || halve(part).some((half) => dips(half, left - 1));
  };
  return dips(preimage, HALVINGS);
}
