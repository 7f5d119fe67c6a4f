// A view of space, without perspective, above a ruled floor.

import { add, DEGREE, dot, largest, norm, scale, subtract, unit } from "../math/vectors.js";
import { svg } from "./dom.js";
import { label, trail } from "./strokes.js";
import { ticks } from "./ticks.js";

const AZIMUTH = -56.5; // degrees from +x, so that x runs to the right and y away
const ELEVATION = 22;
const NUMBERED = 260; // pixels of width, below which numbers would crowd the picture

/** Unit vectors to the right, down and away. @param {number} azimuth @param {number} elevation */
function basis(azimuth, elevation) {
  const [a, e] = [azimuth * DEGREE, elevation * DEGREE];
  return [
    [-Math.sin(a), Math.cos(a), 0],
    [Math.sin(e) * Math.cos(a), Math.sin(e) * Math.sin(a), -Math.cos(e)],
    [-Math.cos(e) * Math.cos(a), -Math.cos(e) * Math.sin(a), -Math.sin(e)],
  ];
}

/** @param {Space} space @param {(point: Vec) => Vec} toScreen @param {boolean} numbered */
function guides({ box, unit: name }, toScreen, numbered) {
  const corners = [0, 1].flatMap((i) => [0, 1].map((j) => [box[i][0], box[j][1], box[0][2]]));
  /** @type {(k: number, sign: number) => Vec} */
  const furthest = (k, sign) =>
    corners.reduce((a, b) => (sign * toScreen(b)[k] > sign * toScreen(a)[k] ? b : a));
  const [near, left] = [furthest(2, -1), furthest(0, -1)];
  const lines = [0, 1, 3, 2, 0].map((k) => /** @type {Vec | null} */ (toScreen(corners[k])));
  const labels = [];
  for (const k of [0, 1, 2]) {
    /** @type {(value: number, across?: number) => Vec} */
    const on = (value, across) => {
      const point = [...(k < 2 ? near : left)];
      point[k] = value;
      if (across !== undefined) point[1 - k] = across;
      return toScreen(point);
    };
    const limits = box.map((corner) => corner[k]);
    const edge = limits.map((limit) => on(limit));
    const length = norm(subtract(edge[1], edge[0]).slice(0, 2));
    const values = ticks(limits, k < 2 ? 5 : 4);
    if (k < 2) {
      for (const [value] of values) lines.push(null, ...box.map((end) => on(value, end[1 - k])));
    } else if (numbered) lines.push(null, ...edge);
    if (!numbered || length < 40) continue; // seen end on

    const middle = (limits[0] + limits[1]) / 2;
    const far = box[0][1 - k] + box[1][1 - k] - near[1 - k];
    const outward = k < 2 ? unit(subtract(on(middle), on(middle, far)).slice(0, 2)) : [-1, 0];
    const out = [outward[0] * 1.3, k < 2 ? Math.max(0.8, outward[1]) : 0];
    const spaced = values.filter((_, n) => length / values.length > (k < 2 ? 26 : 14) || n % 2);
    labels.push(...spaced.map(([value, text]) => label(add(on(value), out, 12), text)));
    const aside = [3 * Math.sign(out[0]) * (name?.length ?? 0), 0]; // a long unit clears the numbers
    const title = k < 2 ? add(add(on(middle), out, 32), aside) : add(edge[1], [0, -12, 0]);
    labels.push(label(title, name === "" ? "xyz"[k] : `${"xyz"[k]} (${name})`));
  }
  return [svg("path", { class: "phodcos-grid", d: trail(lines) }), ...labels];
}

/**
 * @param {Space} space @param {Vec} size in pixels
 * @param {Vec} turned the reader's change of azimuth and elevation @returns {Projection}
 */
export function spaceProjection(space, [width, height], turned) {
  const { box, elevation = ELEVATION } = space;
  const numbered = space.unit !== undefined && width >= NUMBERED;
  const margin = numbered ? 30 : 0;
  const [middle, spans] = [scale(add(box[0], box[1]), 0.5), subtract(box[1], box[0])];
  // The box just fits as first seen. The scale then stays, or the picture would throb as it turns.
  const [across, down] = basis(AZIMUTH, elevation).map((axis) => dot(axis.map(Math.abs), spans));
  const zoom = 1 / largest([across / (width - 2 * margin), down / (height - margin)]);
  const axes = basis(AZIMUTH + turned[0], elevation + turned[1]);
  const centre = [width / 2 + margin / 4, height / 2 - margin / 4, 0];

  /** @param {Vec} point */
  const toScreen = (point) => {
    const offset = subtract(point, middle);
    return axes.map((axis, k) => centre[k] + zoom * dot(axis, offset));
  };
  return {
    toScreen,
    fromScreen: (place) =>
      axes.reduce((point, axis, k) => add(point, axis, (place[k] - centre[k]) / zoom), middle),
    window: [0, 0, width, height],
    zoom,
    guides: guides(space, toScreen, numbered),
  };
}
