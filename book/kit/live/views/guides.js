// What tells the size and the bearing of a view of space.

import { svg } from "../draw/dom.js";
import { add, norm, subtract, unit } from "../math/vectors.js";
import { label, trail } from "./rulings.js";
import { ticks } from "./ticks.js";

const BAR = 90; // pixels, the longest that a scale bar may be
const NEEDLE = 18; // pixels

/**
 * A floor with a grid and, if `name` is a unit, with numbered axes.
 * @param {Vec[]} box @param {(point: Vec) => Vec} toScreen @param {string} [name]
 */
export function ruledFloor(box, toScreen, name) {
  const numbered = name !== undefined;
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

/** Without perspective, it holds at every depth. @param {number} zoom @param {string} name @param {Vec} size */
export function scaleBar(zoom, name, [, height]) {
  const decade = 10 ** Math.floor(Math.log10(BAR / zoom));
  const length = decade * ([5, 2].find((factor) => factor * decade * zoom <= BAR) ?? 1);
  const plain = length >= 1e-3 && length < 1e7;
  const text = `${plain ? length.toLocaleString("en") : length.toExponential(0)} ${name}`;
  return [
    svg("path", { class: "phodcos-bar", d: `M4 ${height - 8}v4h${length * zoom}v-4` }),
    label([8, height - 14], text, { "text-anchor": "start" }),
  ];
}

/** Where x, y and z point. @param {Vec[]} axes of the screen @param {Vec} size */
export function compass(axes, [width, height]) {
  const hub = [width - 2 * NEEDLE, height - 1.5 * NEEDLE];
  const needles = [0, 1, 2].map((k) => [axes[0][k], axes[1][k]]);
  const lines = needles.flatMap((needle) => [null, hub, add(hub, needle, NEEDLE)]);
  return [
    svg("path", { class: "phodcos-bar", d: trail(lines) }),
    ...needles.map((needle, k) => label(add(hub, needle, 1.4 * NEEDLE), "xyz"[k])),
  ];
}
