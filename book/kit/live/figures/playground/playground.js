// The playground: any curve that the reader types.

import { framedPath, Strip } from "../../math/framed.js";
import { omegaAt, positionAt, twistAt } from "../../math/path.js";
import { largest, norm, steps } from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";
import { digits } from "../../text.js";
import { craft, portrait, ribbon, ride } from "../frames.js";
import { axis, cursor, GREY, INK, line, METHOD_MENU, PURPLE, SERIES } from "../marks.js";
import { remembered } from "../remember.js";
import { link } from "./link.js";
import { typedPath } from "./typed.js";

const ROUNDING = 200 * Number.EPSILON; // of the coordinates: below it, no two programs agree
const DRAWN = 600; // points in a line, which is about one for each pixel
const WIDTH = 0.085; // of the curve's size, for the ribbon
/** Every count up to 48, where one segment more shows, and then longer strides. */
const COUNTS = [...steps([1, 48], 47), 56, 64, 80, 96, 128, 160, 192, 256, 320, 400, 500];

/** Name, x, y, z, the domain, and segments. */
const PRESETS = [
  ["trefoil", "sin(t)+2*sin(2*t)", "cos(t)-2*cos(2*t)", "-sin(3*t)", "0", "2*pi", "12"],
  ["the paper's λ", "1.5*sin(7.2*t)", "cos(9*t)", "exp(cos(1.8*t))", "0", "1", "8"],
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

/** All that stays the same as the craft rides. */
const prepare = remembered((/** @type {Values} */ values) => {
  const { curve, path, error, samples, code } = typedPath(values);
  const places = steps(curve.domain, Math.max(DRAWN, 3 * path.pieces.length));
  const wanted = places.map(curve.position);
  const size = largest(
    [0, 1, 2].map((k) => largest(wanted.map((p) => p[k])) + largest(wanted.map((p) => -p[k]))),
  );
  const far = wanted[0].findIndex((value) => !(size > ROUNDING * Math.abs(value)));
  if (far >= 0) {
    throw new Refusal("Rounding hides a curve so far from 0. Move it nearer.", "xyz"[far]);
  }
  const omegas = places.map((t) => omegaAt(path, t));
  const twists = places.map((t) => twistAt(path, t));
  const rounded = error < ROUNDING * largest(wanted.map(norm));
  const calm = 1e-3 / (curve.domain[1] - curve.domain[0]); // a straight line has no ω to scale by
  /** @type {(label: string, rates: Vec) => Axis} */
  const around = (label, rates) => {
    const reach = 1.05 * Math.max(calm, largest(rates.map(Math.abs)));
    return axis(label, -reach, reach);
  };
  /** @type {(rates: Vec, color: string, name?: string) => Mark} */
  const graph = (rates, color, name) =>
    line(
      places.map((t, n) => [t, rates[n]]),
      color,
      { width: 1.5, name },
    );
  const rates = [0, 1, 2].map((k) =>
    graph(
      omegas.map((w) => w[k]),
      SERIES[k],
      `ω${"xyz"[k]}`,
    ),
  );
  return {
    path,
    code,
    domain: curve.domain,
    note: `Error ${digits(error)}${rounded ? ". That is only rounding, so Python's digits will differ." : ""}`,
    view: { ...portrait(wanted, WIDTH * size), unit: "", compass: true, elevation: 42 },
    width: WIDTH * size,
    marks: [
      line(wanted, GREY, { dash: "dash", width: 1.5, name: "curve" }),
      ...ribbon(new Strip(framedPath(path)), WIDTH * size),
    ],
    charts: [
      { y: around("ω (rad/t)", omegas.flat()), marks: rates },
      { y: around("twist (rad/t)", twists), marks: [graph(twists, PURPLE)] },
      {
        y: axis("distance", 0, 1.05 * (error || Number.EPSILON)),
        marks: [line(thinned(samples), INK, { width: 1 })],
      },
    ],
  };
});

/** @type {(key: string, label: string) => Field} */
const field = (key, label) => ({ key, label, type: "text" });

/** @type {Figure} */
export const playground = {
  link,
  form: [
    ...["x", "y", "z"].map((key) => field(key, `${key}(t)`)),
    field("from", "from"),
    field("to", "to"),
    { key: "segments", label: "segments", range: [1, COUNTS.length, 1], stops: COUNTS },
    METHOD_MENU,
  ],
  controls: [
    {
      key: "preset",
      label: "preset",
      options: PRESETS.map(([name, x, y, z, from, to, segments]) => [
        name,
        { x, y, z, from, to, segments: Number(segments) },
      ]),
    },
    ride(),
  ],
  draw({ at, ...fields }) {
    const { path, code, domain, note, view, width, marks, charts } = prepare(fields);
    const [from, to] = domain;
    const tAt = (/** @type {number} */ share) => from + share * (to - from);
    const t = tAt(at);
    const along = (/** @type {number} */ share) => positionAt(path, tAt(share));
    return {
      note,
      code,
      panels: [
        {
          ...view,
          title: `At t = ${digits(t)}: |ω| = ${digits(norm(omegaAt(path, t)))}, twist = ${digits(twistAt(path, t))}`,
          marks: [...marks, ...craft(framedPath(path).pose(t), 0.9 * width)],
          loose: [{ key: "at", label: "The craft", along }],
        },
        ...charts.map(({ y, marks: graphs }, k) => ({
          x: axis(k < charts.length - 1 ? "" : "t", from, to),
          y,
          marks: [cursor(t, y), ...graphs],
        })),
      ],
      layout: ["aaabb aaacc aaadd", "a a a a a b b c c d d"],
      rows: 100,
    };
  },
};
