// How far a path strays from its curve.

import { positionAt } from "./path.js";
import { distance, largest, steps } from "./vectors.js";

const SAMPLES = 24; // on each segment, whose error has a few arches at most
const LEAST_SAMPLES = 400; // on the whole path, since a long segment has more
const CONTENDER = 0.8; // a sampled peak below this share of the highest cannot hide the true one
const ZOOM = 12; // steps across a peak, which finds its height to three digits
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The largest distance at equal xi, and samples [xi, distance] of it.
 * @param {Path} path @param {Curve} curve @param {Vec} grid more places to look at
 */
export function measure(path, curve, grid = [], least = LEAST_SAMPLES) {
  const miss = (/** @type {number} */ xi) => distance(positionAt(path, xi), curve.position(xi));
  const even = steps(curve.domain, Math.max(least, SAMPLES * path.pieces.length));
  const cells = [...even, ...grid].sort((a, b) => a - b);
  // Evenly spaced samples can fall in step with a ripple, and miss it.
  const places = cells
    .slice(1)
    .map((right, k) => right - (right - cells[k]) * (0.3 + 0.4 * ((k * GOLDEN) % 1)));
  const misses = places.map(miss);
  const highest = largest(misses);
  const peaks = misses.flatMap((here, k) => {
    if (here <= CONTENDER * highest || here <= misses[k - 1] || here < misses[k + 1]) return [];
    return steps([places[k - 1] ?? cells[0], places[k + 1] ?? curve.domain[1]], ZOOM).map(miss);
  });
  return {
    error: Math.max(highest, largest(peaks)),
    samples: places.map((xi, k) => [xi, misses[k]]),
  };
}

/** The same for one segment by itself. @param {Path} path @param {Curve} curve @param {number} k */
export function measureSegment({ knots, pieces }, curve, k) {
  const [domain, least] = [knots.slice(k, k + 2), Math.ceil(LEAST_SAMPLES / pieces.length)];
  return measure({ knots: domain, pieces: [pieces[k]] }, { ...curve, domain }, [], least);
}
