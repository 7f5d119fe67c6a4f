// A small dart that shows a frame: nose along e1, left wing along e2, fin along e3.

import { add, clamp, distance, IDENTITY, norm, scale, subtract } from "../math/vectors.js";
import { depthOf, lightOn } from "./bodies.js";
import { drawArrow, fill, write } from "./lines.js";
import { lit } from "./palette.js";

const SIZES = [13, 46]; // pixels from the middle to the nose: never lost, and never in the way
const AXIS = 1.9; // the length of its axes, in those sizes
const LETTERED = 15; // pixels of size, from which the axes have room for their names
const NAME = 20; // pixels, the width of a name
const [NOSE, SPINE, KEEL] = [
  [1.1, 0, 0.05],
  [-0.4, 0, 0.25],
  [-0.4, 0, -0.1],
];
const [HULL, OUTLINE] = ["rgb(244,244,244)", "rgb(30,30,30)"];

/** The corners of each face, and its colour. @param {string} fin @returns {[Vec[], string][]} */
const faces = (fin) => [
  ...[0.7, -0.7].flatMap((side) => {
    const tip = [-0.75, side, 0.05];
    return /** @type {[Vec[], string][]} */ ([
      [[NOSE, tip, SPINE], HULL],
      [[NOSE, tip, KEEL], "rgb(120,120,128)"],
      [[SPINE, tip, KEEL], "rgb(190,190,195)"],
    ]);
  }),
  [[[0.35, 0, 0.15], SPINE, [-0.8, 0, 0.9]], fin],
];

/** From the craft's own coordinates to space. @param {Mark} mark @param {Projection} projection */
function placing({ points, axes = [], width = 0 }, { zoom }) {
  const size = clamp(width * zoom, SIZES[0], SIZES[1]);
  const middle = /** @type {Vec} */ (points[0]);
  /** @param {Vec} local */
  const place = (local) =>
    axes.reduce((sum, e, k) => add(sum, e, (local[k] * size) / zoom), middle);
  return { size, place };
}

/** Its faces in space, for a shadow. @param {Mark} mark @param {Projection} projection */
export const hullOf = (mark, projection) =>
  faces("").map(([corners]) => corners.map(placing(mark, projection).place));

/** Axes that point the same way on the screen would hide each other's names. */
const clearOf = (/** @type {{at: Vec}[]} */ names, /** @type {Vec} */ place) =>
  names.reduce((moved, { at }) => {
    const gap = distance(place, at);
    return gap > 0 && gap < NAME ? add(moved, subtract(place, at), (NAME / gap - 1) / 2) : moved;
  }, place);

/** @type {Painter} */
export function craft(mark, easel) {
  const { pen, palette, projection } = easel;
  const { size, place } = placing(mark, projection);
  const toScreen = (/** @type {Vec} */ local) => projection.toScreen(place(local));
  const middle = toScreen([0, 0, 0]);
  const body = faces(mark.color).map(([corners, color], k, all) => {
    const face = corners.map(toScreen);
    const draw = () => {
      fill(pen, face, lit(palette.rgb(color), lightOn(face)));
      Object.assign(pen, { strokeStyle: OUTLINE, lineWidth: 1 });
      pen.stroke();
    };
    // The fin stands on the hull, so it is wholly before it or wholly behind.
    const fin = k === all.length - 1 ? Math.sign(toScreen([0, 0, 1])[2] - middle[2]) * size : 0;
    return { depth: depthOf(face) + fin, draw };
  });
  const axes = (mark.bare ? [] : IDENTITY).map((along, k) => {
    const [root, tip] = [[1.1, 0.3, 0.2][k], AXIS + (k ? 0 : 0.5)].map((length) =>
      toScreen(scale(along, length)),
    );
    const color = palette.css(`var(--phodcos-e${k + 1})`);
    const draw = () => {
      drawArrow(pen, [root, tip], palette.css("var(--phodcos-paper)"), 4.5);
      drawArrow(pen, [root, tip], color, 2.5);
    };
    const out = subtract(tip, middle).slice(0, 2);
    const named = size >= LETTERED && norm(out) > size / 2;
    const beyond = add(tip.slice(0, 2), out, 10 / norm(out));
    return { depth: tip[2], draw, names: named ? [{ text: `e${k + 1}`, color, at: beyond }] : [] };
  });
  const names = axes.flatMap((axis) => axis.names);
  // It is one layer, ahead of the ribbon that it rides, so that it shows even when it hangs below.
  const parts = [...body, ...axes].sort((a, b) => b.depth - a.depth);
  const draw = () => {
    for (const part of parts) part.draw();
    for (const { text, color, at } of names) write(easel, clearOf(names, at), text, color);
  };
  return [{ depth: middle[2] - AXIS * size, draw }];
}
