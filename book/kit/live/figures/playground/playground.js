// The playground: any curve that the reader types.

import { omegaAt, poseAt, positionAt } from "../../math/path.js";
import { largest, norm, steps } from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";
import { digits } from "../../text.js";
import {
  axis,
  boxAround,
  dots,
  frames,
  GREY,
  INK,
  line,
  METHOD_MENU,
  ORANGE,
  PURPLE,
  SKY,
} from "../marks.js";
import { LAMBDA_FORMULAS } from "../paper.js";
import { link } from "./link.js";
import { typedPath } from "./typed.js";

const ROUNDING = 200 * Number.EPSILON; // of the coordinates: below it, no two programs agree
const DRAWN = 600; // points in a line, which is about one for each pixel

/** Name, x, y, z, the domain, and segments. */
const PRESETS = [
  ["trefoil", "sin(t)+2*sin(2*t)", "cos(t)-2*cos(2*t)", "-sin(3*t)", "0", "2*pi", "12"],
  ["the paper's λ", ...LAMBDA_FORMULAS, "0", "1", "8"],
  ["helix", "cos(t)", "sin(t)", "t/4", "0", "4*pi", "6"],
  ["S-bend", "t", "t^3", "0", "-1", "1", "3"],
  ["Viviani's", "1+cos(t)", "sin(t)", "2*sin(t/2)", "0", "4*pi", "8"],
  ["spiral", "exp(-t/8)*cos(t)", "exp(-t/8)*sin(t)", "t/16", "0", "8*pi", "16"],
  ["a cusp", "t^3", "t^2", "0", "-1", "1", "4"],
];

/** The highest sample of each run, so that no peak is lost. @param {Vec[]} samples */
function thinned(samples) {
  const run = Math.ceil(samples.length / DRAWN);
  return Array.from({ length: Math.ceil(samples.length / run) }, (_, k) =>
    samples.slice(k * run, (k + 1) * run).reduce((a, b) => (b[1] > a[1] ? b : a)),
  );
}

/** All that stays the same as the frame slides. @param {Values} values */
function prepare(values) {
  const { curve, path, error, samples, code } = typedPath(values);
  const places = steps(curve.domain, Math.max(DRAWN, 3 * path.pieces.length));
  const [wanted, found] = [places.map(curve.position), places.map((t) => positionAt(path, t))];
  const { box, size } = boxAround(wanted);
  const far = wanted[0].findIndex((value) => !(size > ROUNDING * Math.abs(value)));
  if (far >= 0) {
    throw new Refusal("Rounding hides a curve so far from 0. Move it nearer.", "xyz"[far]);
  }
  const omegas = places.map((t) => omegaAt(path, t));
  const rounded = error < ROUNDING * largest(wanted.map(norm));
  return {
    path,
    code,
    error,
    domain: curve.domain,
    note: `Error ${digits(error)}${rounded ? ". That is only rounding, so Python's digits will differ." : ""}`,
    box,
    size,
    lines: [
      line(wanted, GREY, { dash: "dash", width: 1.5, name: "curve" }),
      line(found, INK, { name: "path" }),
      dots(path.knots.map(curve.position), INK, { width: 5 }),
    ],
    fastest: largest(omegas.flat().map(Math.abs)),
    rates: [PURPLE, ORANGE, SKY].map((color, k) =>
      line(
        places.map((t, n) => [t, omegas[n][k]]),
        color,
        { width: 1.5, name: `ω${"xyz"[k]}` },
      ),
    ),
    distances: line(thinned(samples), INK, { width: 1 }),
  };
}

/** @type {{key: string, prepared: ReturnType<typeof prepare>} | undefined} */
let last;

/** @type {(key: string, label: string) => Field} */
const field = (key, label) => ({ key, label, type: "text" });

/** @type {Figure} */
export const playground = {
  link,
  form: [
    ...["x", "y", "z"].map((key) => field(key, `${key}(t)`)),
    field("from", "from"),
    field("to", "to"),
    field("segments", "segments"),
    METHOD_MENU,
  ],
  controls: [
    {
      key: "preset",
      label: "preset",
      options: PRESETS.map(([name, x, y, z, from, to, segments]) => [
        name,
        { x, y, z, from, to, segments },
      ]),
    },
    { key: "at", label: "slide the frame", range: [0, 1] },
  ],
  draw({ at, ...fields }) {
    const key = JSON.stringify(fields);
    if (last?.key !== key) last = { key, prepared: prepare(fields) };
    const { path, code, error, domain, note, box, size, lines, fastest, rates, distances } =
      last.prepared;
    const [from, to] = domain;
    const tAt = (/** @type {number} */ share) => from + share * (to - from);
    const t = tAt(at);
    /** @type {(label: string, low: number, high: number, marks: Mark[]) => Panel} */
    const chart = (label, low, high, marks) => ({
      x: axis("t", from, to),
      y: axis(label, low, high),
      marks: [
        line(
          [low, high].map((y) => [t, y]),
          GREY,
          { width: 1 },
        ),
        ...marks,
      ],
    });
    const reach = 1.05 * Math.max(fastest, 1e-3 / (to - from)); // a straight line has no ω to scale by
    return {
      note,
      code,
      panels: [
        {
          box,
          unit: "",
          elevation: 32,
          marks: [...lines, ...frames([poseAt(path, t)], size / 5, 3.5)],
          handles: [
            { key: "at", label: "The frame", along: (share) => positionAt(path, tAt(share)) },
          ],
        },
        {
          ...chart("ω (rad)", -reach, reach, rates),
          title: `|ω| = ${digits(norm(omegaAt(path, t)))} at t = ${digits(t)}`,
        },
        chart("distance", 0, 1.05 * (error || Number.EPSILON), [distances]),
      ],
      layout: ["aaabb aaabb aaacc aaacc", "aa aa aa aa bb bb cc cc"],
    };
  },
};
