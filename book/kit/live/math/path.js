// A chain of PH curves on given knots. The kernel finds each one, and this joins them.

import {
  axes,
  interpolate,
  interpolateC2,
  multiply,
  roll,
  rollBetween,
  solveQuadratic,
  twistFreeParameters,
} from "../kernel.js";
import { short } from "../text.js";
import { evaluate } from "./bezier.js";
import { omegaOn, pieceOf, poseOn, stalls } from "./piece.js";
import { add, dot, locate, scale } from "./vectors.js";

const VERTICAL = 1e-9; // as in the library: this near to ±z, rounding would choose the first e3

/**
 * Each method's name, its arguments to `parameterize`, and its interpolant.
 * @type {Map<string, {name: string, python: string, solve(a: Vec[], b: Vec[]): [Vec[], boolean]}>}
 */
export const METHODS = new Map([
  [
    "paper",
    {
      name: "the paper's",
      python: 'method="paper"',
      solve: (start, end) => interpolate(start, end, Array(9).fill(0)),
    },
  ],
  [
    "twist_free",
    {
      name: "twist-free",
      python: 'method="twist_free"',
      solve(start, end) {
        const [parameters, found] = twistFreeParameters(start, end);
        const [preimage, exists] = interpolate(start, end, parameters);
        return [preimage, found && exists];
      },
    },
  ],
  ["c2", { name: "C2 predecessor", python: "continuity=2", solve: interpolateC2 }],
]);

/** The roll that brings e3 as near to +z as it can be. @param {Vec} a */
function upright(a) {
  const [, e2, e3] = axes(a);
  const vertical = Math.hypot(e2[2], e3[2]) < VERTICAL;
  return (vertical ? Math.atan2(e3[1], e2[1]) : Math.atan2(-e2[2], e3[2])) / 2;
}

/** The axes with which the library would start a frame along this tangent. @param {Vec} tangent */
export function uprightAxes(tangent) {
  const root = solveQuadratic(tangent, 0);
  return axes(multiply(root, roll(upright(root))));
}

/** The constant twist that takes out the roll that is left after a lap. @param {Path} path */
function closingTwist({ knots, pieces }) {
  const [, , e2, e3] = poseOn(pieces[0], 0);
  const [, , arriving] = poseOn(pieces[pieces.length - 1], 1);
  const left = Math.atan2(dot(arriving, e3), dot(arriving, e2));
  return -left / (knots[knots.length - 1] - knots[0]);
}

/**
 * As `parameterize(curve, knots=knots)`. `correction` is the share of the roll correction to apply.
 * @param {Curve} curve @param {Vec} knots @returns {Path}
 */
export function fit(curve, knots, method = "paper", correction = 1) {
  const solve = METHODS.get(method)?.solve;
  if (!solve) throw new RangeError(`There is no method "${method}".`);
  const jets = knots.map(curve.jet);
  /** @type {Path} */
  const path = { knots, pieces: [] };
  let angle = 0;
  let before;
  for (let k = 0; k < knots.length - 1; k++) {
    const width = knots[k + 1] - knots[k];
    const [start, end] = [k, k + 1].map((n) => jets[n].map((row, r) => scale(row, width ** r)));
    const [preimage, exists] = solve(start, end);
    angle += before ? correction * rollBetween(preimage[0], before) : upright(preimage[0]);
    before = preimage[preimage.length - 1];
    const rolled = preimage.map((point) => multiply(point, roll(angle)));
    path.pieces.push(pieceOf(rolled, start[0]));
    if (!path.fault && (!exists || stalls(path.pieces[k]))) {
      path.faulty = k;
      path.fault =
        `The interpolant ${exists ? "stalls" : "does not exist"} between ${short(knots[k])} and ` +
        `${short(knots[k + 1])}: the curve turns or slows too much there.`;
    }
  }
  if (curve.closed) path.closing = closingTwist(path);
  return path;
}

/** The piece that holds xi, u on it, and its width. @returns {[Piece, number, number]} */
function placeOn(/** @type {Path} */ { knots, pieces }, /** @type {number} */ xi) {
  const [k, u] = locate(knots, xi);
  return [pieces[k], u, knots[k + 1] - knots[k]];
}

/** @param {Path} path @param {number} xi */
export const pieceAt = (path, xi) => placeOn(path, xi)[0];

/** @param {Path} path @param {number} xi */
export function positionAt(path, xi) {
  const [piece, u] = placeOn(path, xi);
  return evaluate(piece.points, u);
}

/** The position and the three axes. @param {Path} path @param {number} xi */
export function poseAt(path, xi) {
  const [piece, u] = placeOn(path, xi);
  const pose = poseOn(piece, u);
  if (!path.closing) return pose;
  const [position, e1, e2, e3] = pose;
  const angle = path.closing * (xi - path.knots[0]);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [position, e1, add(scale(e2, cos), e3, sin), add(scale(e3, cos), e2, -sin)];
}

/** The angular velocity. @param {Path} path @param {number} xi */
export function omegaAt(path, xi) {
  const [piece, u, width] = placeOn(path, xi);
  const omega = scale(omegaOn(piece, u), 1 / width);
  return path.closing ? add(omega, poseOn(piece, u)[1], path.closing) : omega;
}

/** Its part along the tangent. @param {Path} path @param {number} xi */
export const twistAt = (path, xi) => dot(omegaAt(path, xi), poseAt(path, xi)[1]);
