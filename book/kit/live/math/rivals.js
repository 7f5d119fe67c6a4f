// The frames that PHODCOS is compared with. Each is a function from xi to [e1, e2, e3].

import { rotate } from "../kernel.js";
import { uprightAxes } from "./path.js";
import { cross, dot, norm, steps, subtract, turn, unit } from "./vectors.js";

/** @param {Curve} curve @returns {(xi: number) => Vec[]} */
export const frenet = (curve) => (xi) => {
  const [, velocity, acceleration] = curve.jet(xi);
  const [e1, e3] = [unit(velocity), unit(cross(velocity, acceleration))];
  return [e1, cross(e3, e1), e3];
};

/**
 * Parallel transport from a table that starts upright, with a steady turn from each row to the next.
 * @param {Curve} curve @param {number} rows @returns {(xi: number) => Vec[]}
 */
export function transported(curve, rows) {
  const [from, to] = curve.domain;
  const tangents = steps(curve.domain, rows - 1).map((xi) => unit(curve.jet(xi)[1]));
  const table = [uprightAxes(tangents[0])];
  /** @type {(row: number, share: number) => Vec[]} */
  const advance = (row, share) => {
    const axis = cross(tangents[row], tangents[row + 1]);
    const angle = Math.atan2(norm(axis), dot(tangents[row], tangents[row + 1]));
    return angle ? table[row].map((e) => rotate(turn(unit(axis), share * angle), e)) : table[row];
  };
  for (let row = 0; row < rows - 2; row++) table.push(advance(row, 1));
  return (xi) => {
    const place = ((xi - from) / (to - from)) * (rows - 1);
    const row = Math.min(Math.floor(place), rows - 2);
    return advance(row, place - row);
  };
}

/** The angle of the turn from one frame to another. @param {Vec[]} a @param {Vec[]} b */
export function angleBetween(a, b) {
  const apart = norm(subtract(a.flat(), b.flat())); // which is √8 sin(angle / 2)
  return 2 * Math.asin(Math.min(1, apart / Math.sqrt(8)));
}
