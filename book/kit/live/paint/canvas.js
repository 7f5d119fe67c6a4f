// Marks on a canvas. Where there are bodies, the far is drawn first, so that the near hides it.

import { add } from "../math/vectors.js";
import { ball, drawShadow, edgesOf, ribbon, tube } from "./bodies.js";
import { craft, hullOf } from "./craft.js";
import { area, arrow, dots, line, placesOf, write } from "./lines.js";

const BLEED = 3; // pixels beyond a chart's window, so that a line along its edge shows whole
const PEN = {
  lineCap: "round",
  lineJoin: "round",
  font: "600 13px sans-serif",
  textAlign: "center",
  textBaseline: "middle",
};
const BODIES = { ball, craft, ribbon, tube };
const PAINTERS = { ...BODIES, area, arrow, dots, line };

/** The faces that cast a shadow. @param {Mark} mark @param {Projection} projection */
function casters(mark, projection) {
  if (mark.shape === "craft") return hullOf(mark, projection);
  if (mark.shape !== "ribbon") return [];
  return edgesOf(mark, projection).flatMap((rungs) =>
    rungs.slice(1).map(([right, left], k) => [rungs[k][0], right, left, rungs[k][1]]),
  );
}

/** An empty canvas of this size, with as many dots as the screen has. */
function cleared(/** @type {HTMLCanvasElement} */ canvas, /** @type {Vec} */ size) {
  const [width, height] = size.map((side) => Math.round(side * devicePixelRatio));
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  if (canvas.width !== width || canvas.height !== height) {
    Object.assign(canvas, { width, height }); // which resets the pen
    Object.assign(pen, PEN);
  }
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, size[0] + 1, size[1] + 1);
  return pen;
}

/**
 * @param {HTMLCanvasElement} canvas @param {Vec} size @param {Mark[]} marks
 * @param {Projection} projection @param {Easel["palette"]} palette
 */
export function paint(canvas, size, marks, projection, palette) {
  const pen = cleared(canvas, size);
  const deep = marks.some(({ shape = "line" }) => shape in BODIES);
  const easel = { pen, palette, projection };
  const [left, top, right, bottom] = add(projection.window, [-1, -1, 1, 1], BLEED);
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();

  if (projection.floor !== undefined) {
    const faces = marks.flatMap((mark) => casters(mark, projection));
    drawShadow(faces, projection.floor, easel);
  }
  const [within, above] = [false, true].map((over) =>
    marks
      .filter((mark) => Boolean(mark.over) === over)
      .flatMap((mark) => PAINTERS[mark.shape ?? "line"](mark, easel)),
  );
  if (deep) within.sort((a, b) => b.depth - a.depth);
  for (const layer of [...within, ...above]) layer.draw();

  for (const mark of marks) {
    const place = mark.text && placesOf(mark, easel).at(-1);
    if (!place || !mark.text) continue;
    const round = mark.shape === "ball";
    const aside = round ? [0, ((mark.width ?? 0) * projection.zoom) / 2 + 10] : [8, -11];
    write(easel, add(aside, place), mark.text, round ? palette.ink : palette.css(mark.color));
  }
  pen.restore();
}
