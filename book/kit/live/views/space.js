// A view of space, without perspective.

import { add, clamp, DEGREE, dot, largest, ORIGIN, scale, subtract } from "../math/vectors.js";
import { compass, ruledFloor, scaleBar } from "./guides.js";

const AZIMUTH = -56.5; // degrees from +x, so that x runs to the right and y away
export const ELEVATION = 22;
const NUMBERED = 260; // pixels of width, below which numbers would crowd the picture
const NUMBERS = 30; // pixels that they take
const MARGIN = 0.07; // of the shorter side, around a subject: room for a ribbon's width and a ring
const EDGE = 12; // pixels that a kept point stays from the edge, so that a ring on it shows whole

/** Unit vectors to the right, down and away. @param {Camera} camera @param {Vec} turned */
function basis({ azimuth = AZIMUTH, elevation = ELEVATION, tilt = 0 }, turned) {
  const [a, e] = [azimuth + turned[0], clamp(elevation + turned[1], -90, 90)].map(
    (x) => x * DEGREE,
  );
  const [right, down, away] = [
    [-Math.sin(a), Math.cos(a), 0],
    [Math.sin(e) * Math.cos(a), Math.sin(e) * Math.sin(a), -Math.cos(e)],
    [-Math.cos(e) * Math.cos(a), -Math.cos(e) * Math.sin(a), -Math.sin(e)],
  ];
  const [cos, sin] = [Math.cos(tilt * DEGREE), Math.sin(tilt * DEGREE)];
  return [add(scale(right, cos), down, sin), add(scale(down, cos), right, -sin), away];
}

/** The middle of the points as these axes see them, and the zoom at which they just fit. */
function fitted(/** @type {Vec[]} */ points, /** @type {Vec[]} */ axes, /** @type {Vec} */ room) {
  const [low, high] = [-1, 1].map((sign) =>
    axes.map((axis) => sign * largest(points.map((point) => sign * dot(axis, point)))),
  );
  return {
    middle: axes.reduce((sum, axis, k) => add(sum, axis, (low[k] + high[k]) / 2), ORIGIN),
    zoom: 1 / (largest(room.map((length, k) => (high[k] - low[k]) / length)) || 1), // for one point
  };
}

/** @param {Space} space @param {Vec[][]} views the first axes, and those of now @param {Vec} size */
function framing(space, views, [width, height]) {
  if ("subject" in space) {
    const { subject, floor } = space;
    const shadow = floor === undefined ? [] : subject.map(([x, y]) => [x, y, floor]);
    const room = [width, height].map((side) => side - 2 * MARGIN * Math.min(width, height));
    const [first, now] = views.map((axes) => fitted([...subject, ...shadow], axes, room));
    // It may shrink to stay in view as it turns. If it also grew, it would throb.
    return { middle: now.middle, zoom: Math.min(first.zoom, now.zoom), margin: 0, floor };
  }
  const [low, high] = space.box;
  const margin = space.unit !== undefined && width >= NUMBERED ? NUMBERS : 0;
  const [across, down] = views[0].map((axis) => dot(axis.map(Math.abs), subtract(high, low)));
  const zoom = 1 / largest([across / (width - 2 * margin), down / (height - margin)]);
  const [right, below] = views[1];
  const toNumbers = scale(subtract(below, right), margin / 4 / zoom); // at the left and the bottom
  return { middle: add(toNumbers, add(low, high), 0.5), zoom, margin, floor: low[2] };
}

/**
 * The same view if the points show in it, and else the least wider one in which they do.
 * @param {{middle: Vec, zoom: number}} view @param {Vec[]} points @param {Vec[]} axes @param {Vec} size
 */
function widened({ middle, zoom }, points, axes, size) {
  const room = size.map((side) => side - 2 * EDGE);
  const diagonal = add(scale(axes[0], room[0] / zoom), axes[1], room[1] / zoom);
  const corners = [-0.5, 0.5].map((share) => add(middle, diagonal, share));
  return fitted([...corners, ...points], axes, room);
}

/**
 * @param {Space} space @param {Vec[]} kept points that must show @param {Vec} size in pixels
 * @param {Vec} turned the reader's change of azimuth and elevation
 * @param {{power: number, shift: Vec}} lens the reader's zoom @returns {Projection}
 */
export function spaceProjection(space, kept, size, turned, lens) {
  const { unit } = space;
  const axes = basis(space, turned);
  const whole = framing(space, [basis(space, [0, 0]), axes], size);
  if (kept.length) Object.assign(whole, widened(whole, kept, axes, size));
  const zoom = whole.zoom * lens.power;
  const toFocus = subtract(space.focus ?? whole.middle, whole.middle);
  const closer = add(whole.middle, toFocus, 1 - 1 / lens.power);
  const pivot = add(closer, lens.shift, 1 / whole.zoom);
  const centre = [size[0] / 2, size[1] / 2, 0];
  const [right, down, away] = axes.map((axis) => scale(axis, zoom));

  /** Written out, since every corner of every face comes through here. @param {Vec} point */
  const toScreen = (point) => {
    const [x, y, z] = [point[0] - pivot[0], point[1] - pivot[1], point[2] - pivot[2]];
    return [
      centre[0] + right[0] * x + right[1] * y + right[2] * z,
      centre[1] + down[0] * x + down[1] * y + down[2] * z,
      away[0] * x + away[1] * y + away[2] * z,
    ];
  };
  return {
    toScreen,
    fromScreen: (place) =>
      axes.reduce((point, axis, k) => add(point, axis, (place[k] - centre[k]) / zoom), pivot),
    window: [0, 0, ...size],
    zoom,
    floor: whole.floor,
    anchor: axes.map((axis, k) => centre[k] + whole.zoom * dot(axis, toFocus)),
    guides:
      "box" in space
        ? ruledFloor(space.box, toScreen, whole.margin ? unit : undefined)
        : [
            ...(unit === undefined ? [] : scaleBar(zoom, unit, size)),
            ...(space.compass ? compass(axes, size) : []),
          ],
  };
}
