// Any curve with a frame, as samples to draw and to ride along.

import { poseAt } from "./path.js";
import { cross, distance, dot, lookUp, readOff, steps, unit } from "./vectors.js";

const SAMPLES = 160; // along the whole, before the sharp turns get more
const TURN = 0.12; // radians between two samples, below which faces look smooth
const HALVINGS = 7; // by then a flip is thinner than a pixel
const MOST = 1500; // samples, so that a wild curve still redraws at once
const BEFORE = 1e-9; // of a segment, to read its own frame at a knot where the next one's differs

/** @param {Path} path @returns {Framed} */
export const framedPath = (path) => ({ knots: path.knots, pose: (xi) => poseAt(path, xi) });

/** @type {(curve: Curve, frame: (xi: number) => Vec[], knots?: Vec) => Framed} */
export const framedCurve = (curve, frame, knots = curve.domain) => ({
  knots,
  pose: (xi) => [curve.position(xi), ...frame(xi)],
});

/** @param {Track} track @returns {Framed} */
export const framedTrack = ({ knots, xi, points, ahead, across }) => ({
  knots,
  pose(at) {
    const [position, e1, e2] = [points, ahead, across].map((rows) => lookUp(xi, rows, at));
    const e3 = unit(cross(e1, e2));
    return [position, unit(e1), cross(e3, unit(e1)), e3];
  },
});

/** The angle that a frame rolls about its tangent in a short step. @param {Vec[]} a @param {Vec[]} b */
const rollOf = ([, , e2, e3], [, , f2, f3]) =>
  Math.atan2(dot(f2, e3) - dot(f3, e2), dot(f2, e2) + dot(f3, e3));

/** Poses along each segment, closer where the frame turns fast. Where there is no frame, none. */
export class Strip {
  /** @param {Framed} framed */
  constructor({ knots, pose }) {
    this.pose = pose;
    let spare = MOST;
    const sample = (/** @type {number} */ xi) => ({ xi, pose: pose(xi) });
    /** @typedef {ReturnType<typeof sample>} Sample */
    /** Those after a, up to b. @type {(a: Sample, b: Sample, left: number) => Sample[]} */
    const between = (a, b, left) => {
      const turn = Math.max(...[1, 2].map((k) => distance(a.pose[k], b.pose[k])));
      if (!left || !(turn > TURN) || spare-- < 0) return [b];
      const middle = sample((a.xi + b.xi) / 2);
      return [...between(a, middle, left - 1), ...between(middle, b, left - 1)];
    };
    const each = Math.ceil(SAMPLES / (knots.length - 1));
    this.segments = knots.slice(1).map((end, k) => {
      const even = steps([knots[k], end - BEFORE * (end - knots[k])], each).map(sample);
      const all = even.flatMap((b, n) => (n ? between(even[n - 1], b, HALVINGS) : [b]));
      return all.filter((found) => found.pose[2].every(Number.isFinite));
    });
    this.samples = this.segments.flat();
    this.points = this.samples.map((found) => found.pose[0]);
    this.xi = this.samples.map((found) => found.xi);
    let length = 0;
    this.lengths = this.points.map((point, k) => {
      length += k ? distance(point, this.points[k - 1]) : 0;
      return length;
    });
    this.length = length;
  }

  /** The xi at a share of the length. @param {number} share */
  xiAt(share) {
    return readOff(this.lengths, this.xi, share * this.length);
  }

  /** The distance along it to xi. @param {number} xi */
  lengthTo(xi) {
    return readOff(this.xi, this.lengths, xi);
  }

  /** How far the frame rolls about its tangent, either way, in radians. */
  get twist() {
    const poses = this.samples.map((found) => found.pose);
    return poses.reduce((sum, pose, k) => sum + (k ? Math.abs(rollOf(poses[k - 1], pose)) : 0), 0);
  }
}
