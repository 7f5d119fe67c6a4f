// Marks with a surface: flat faces, shaded by their normal. Places are [right, down, away].

import { add, cross, distance, dot, norm, steps, subtract, unit } from "../math/vectors.js";
import { fill, placesOf, stretches, trace } from "./lines.js";
import { lit } from "./palette.js";

const LIGHT = unit([-0.35, -0.75, -0.55]); // from above the reader's left shoulder
const AMBIENT = 0.66; // the light on a face that the lamp only grazes
const STRIPE = 0.84; // the light on every second segment
const EDGE = 0.55; // the light on a ribbon's edges, which part it from a ribbon behind
const BACK = 0.6; // the light on the underside of a ribbon whose colours carry a meaning
const TWISTED = 0.35; // an edge that moves this much more than the middle needs several faces across
const LANES = 6;
const FINEST = 5; // pixels of a face's length: shorter ones take time, and look no smoother

/** Its length is twice the area. @param {Vec[]} corners */
const normalOf = ([a, b, c, d = a]) => cross(subtract(c, a), subtract(d, b));

/** @param {Vec[]} corners */
export function lightOn(corners) {
  const normal = normalOf(corners);
  return AMBIENT + (1.08 - AMBIENT) * (Math.abs(dot(normal, LIGHT)) / norm(normal) || 0);
}

/** @param {Vec[]} corners */
export const depthOf = (corners) =>
  corners.reduce((sum, corner) => sum + corner[2], 0) / corners.length;

/** The right and the left edge of each segment. @param {Mark} mark @param {Projection} projection */
export function edgesOf({ points, across = [], width = 1 }, { zoom }) {
  const rungs = points.map((point, k) => {
    const side = across[k];
    return point && side && [add(point, side, -width / 2), add(point, side, width / 2)];
  });
  return stretches(rungs).map((segment) => {
    let kept = segment[0];
    return segment.filter((rung, k) => {
      const apart = rung.some((end, side) => distance(end, kept[side]) * zoom > FINEST);
      if (apart) kept = rung;
      return apart || k === 0 || k === segment.length - 1;
    });
  });
}

/** A strip of faces from one rung to the next. @param {Vec[]} from @param {Vec[]} to */
function lanes(from, to) {
  const [right, left] = [0, 1].map((side) => subtract(to[side], from[side]));
  if (distance(right, left) < TWISTED * norm(add(right, left))) {
    return [[from[0], to[0], to[1], from[1]]];
  }
  const [a, b] = [from, to].map(([start, end]) =>
    steps([0, 1], LANES).map((share) => add(start, subtract(end, start), share)),
  );
  return a.slice(1).map((_, k) => [a[k], b[k], b[k + 1], a[k + 1]]);
}

/** @type {Painter} */
export function ribbon(mark, { pen, palette, projection }) {
  const [, , width, height] = projection.window;
  const hidden = (/** @type {Vec[]} */ face) =>
    [width, height].some((far, k) => face.every((p) => p[k] < 0) || face.every((p) => p[k] > far));
  // What lies on a ribbon must be drawn after it.
  const sunk = ((mark.width ?? 1) * projection.zoom) / 2;
  /** @type {Layer[]} */
  const layers = [];
  edgesOf(mark, projection).forEach((segment, number) => {
    const top = palette.rgb(mark.colors?.[number] ?? mark.color);
    const under = mark.colors ? top : palette.rgb("var(--phodcos-under)");
    const stripe = number % 2 && !mark.colors ? STRIPE : 1;
    const rungs = segment.map((rung) => rung.map(projection.toScreen));
    for (let k = 1; k < rungs.length; k++) {
      const faces = lanes(rungs[k - 1], rungs[k]);
      faces.forEach((face, lane) => {
        if (hidden(face)) return;
        const upper = normalOf(face)[2] < 0;
        const rgb = upper ? top : under;
        const light = stripe * lightOn(face) * (mark.colors && !upper ? BACK : 1);
        const edges = [
          ...(lane ? [] : [face.slice(0, 2)]),
          ...(lane < faces.length - 1 ? [] : [face.slice(2)]),
          ...(k > 1 ? [] : [[face[0], face[3]]]),
          ...(k < rungs.length - 1 ? [] : [face.slice(1, 3)]),
        ];
        const draw = () => {
          fill(pen, face, lit(rgb, light));
          Object.assign(pen, { strokeStyle: pen.fillStyle, lineWidth: 1 });
          pen.stroke(); // or a hairline of paper would show between the faces
          pen.beginPath();
          for (const edge of edges) trace(pen, edge);
          pen.strokeStyle = lit(rgb, EDGE);
          pen.stroke();
        };
        layers.push({ depth: depthOf(face) + sunk, draw });
      });
    }
  });
  return layers;
}

/** A wall of glass through rings of points, with a null after each ring. @type {Painter} */
export function tube(mark, easel) {
  const { pen, palette } = easel;
  const [rings, rgb] = [stretches(placesOf(mark, easel)), palette.rgb(mark.color)];
  return rings.slice(1).flatMap((ring, k) =>
    ring.slice(1).map((corner, n) => {
      const face = [rings[k][n], ring[n], corner, rings[k][n + 1]];
      const normal = normalOf(face);
      const draw = () => {
        // Glass shows most where it is seen edge on.
        pen.globalAlpha = 0.3 - 0.22 * Math.sqrt(Math.abs(normal[2]) / norm(normal) || 0);
        fill(pen, face, lit(rgb, lightOn(face)));
        pen.globalAlpha = 1;
      };
      return { depth: depthOf(face), draw };
    }),
  );
}

/** @type {Painter} */
export function ball(mark, { pen, palette, projection }) {
  const [x, y, depth] = projection.toScreen(/** @type {Vec} */ (mark.points[0]));
  const [radius, rgb] = [((mark.width ?? 1) * projection.zoom) / 2, palette.rgb(mark.color)];
  const draw = () => {
    const [lampX, lampY] = add([x, y], LIGHT, 0.6 * radius);
    const shading = pen.createRadialGradient(lampX, lampY, 0, lampX, lampY, 1.55 * radius);
    for (const [k, light] of [1.3, 1, 0.42].entries()) shading.addColorStop(k / 2, lit(rgb, light));
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = shading;
    pen.fill();
  };
  return [{ depth, draw }];
}

/** One fill for all the faces, so that overlaps are no darker. @param {Vec[][]} faces @param {number} floor @param {Easel} easel */
export function drawShadow(faces, floor, { pen, palette, projection }) {
  pen.beginPath();
  for (const face of faces) {
    const flat = face.map(([x, y]) => projection.toScreen([x, y, floor]));
    trace(pen, normalOf(flat)[2] < 0 ? flat : flat.reverse()); // opposite turns would cancel
  }
  Object.assign(pen, { globalAlpha: 0.1, fillStyle: palette.ink });
  pen.fill();
  pen.globalAlpha = 1;
}
