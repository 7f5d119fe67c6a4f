// The segment explorer: one lap of the halo orbit, refitted on the knots that the reader chooses.

import {
  add,
  clamp,
  distance,
  largest,
  locate,
  lookUp,
  ORIGIN,
  steps,
  subtract,
  unit,
} from "../../math/vectors.js";
import { length } from "../../text.js";
import { fieldsOf, fragmentOf } from "../fragment.js";
import { craft, moon, portrait, ribbon, ride, tipsOf } from "../frames.js";
import {
  axis,
  choice,
  choiceOfNames,
  cursor,
  dots,
  INK,
  line,
  METHOD_MENU,
  polygon,
} from "../marks.js";
import { COUNTS, refitter } from "./refit.js";

/** From blue to red, by way of light colours, which colour-blind readers can order too. */
const COLORS = [
  [62, 110, 200],
  [110, 196, 226],
  [250, 222, 110],
  [244, 140, 56],
  [205, 36, 48],
];
const STOPS = ["1 mm", "10 cm", "10 m", "1 km", "100 km"];
const [LEAST, STRIDE] = [1e-6, 100]; // km at the first stop, and the factor from each to the next
/** @type {Axis} */
const ERROR = {
  ...axis("error", 1e-7, 1e5, true),
  ticks: ["1 mm", "1 m", "1 km", "1,000 km"].map((text, k) => [1e-6 * 1000 ** k, text]),
};
const WIDTH = 0.045; // of the size of what is in view, for the ribbon
const PASS = 3.4; // radii of the Moon, from the middle of the inset to its edge
const NEAR = 16; // pixels from a segment, within which a click picks it
const SEEN = 100; // km of error, from which the orbit shows beside the path
const DETAILED = 64; // segments, beyond which the chart has no room for every sample
const APART = 0.02; // of the room between its neighbours, which a knot keeps from each

/** @param {number} error in km */
function colorOf(error) {
  const place = clamp(Math.log(error / LEAST) / Math.log(STRIDE), 0, COLORS.length - 1);
  return `rgb(${lookUp([...COLORS.keys()], COLORS, place).map(Math.round)})`;
}

/** @type {ColorScale} */
const SCALE = {
  label: "error",
  stops: STOPS.map((text, k) => [text, `rgb(${COLORS[k]})`]),
};

/** @type {Link} */
const link = {
  read(hash, start) {
    /** @type {Values} */
    const values = { ...start, picked: 0 };
    delete values.own; // the reader's knots outlast a link that has none
    for (const [key, text] of fieldsOf(hash)) {
      if (["knots", "method", "axes"].includes(key)) values[key] = text;
      if (["segments", "tolerance", "picked"].includes(key)) values[key] = Number(text) || 0;
      if (key === "xi") values.own = text.split(",").map(Number);
    }
    return values;
  },
  write(values) {
    const keys = ["knots"];
    if (values.knots === "adaptive") keys.push("tolerance");
    else if (values.knots !== "own") keys.push("segments");
    if (values.own || values.knots === "own") keys.push("xi");
    keys.push("method", "axes");
    if (values.picked) keys.push("picked");
    return fragmentOf({ ...values, xi: values.own ?? values.xi }, keys);
  },
};

/** @param {Values} tolerances in metres @returns {Control[]} */
const controlsOf = (tolerances) => [
  choice("knots", "knots", [
    ["equal", "equal"],
    ["adaptive", "adaptive"],
    ["your own", "own"],
  ]),
  {
    key: "segments",
    label: "segments",
    range: [...COUNTS, 1],
    when: ({ knots }) => knots === "equal",
  },
  {
    key: "tolerance",
    label: "tolerance",
    range: [1, tolerances.length, 1],
    stops: /** @type {Vec} */ (tolerances).slice().reverse(),
    text: (metres) => length(metres / 1000).replace(/\.0+ /, " "),
    when: ({ knots }) => knots === "adaptive",
  },
  {
    key: "picked",
    label: "zoom to segment",
    range: ({ xi }) => [0, Math.max(1, xi?.length - 1 || 1), 1],
    text: (picked) => `${picked || "none"}`,
  },
  METHOD_MENU,
  choiceOfNames("axes", ["rotating", "inertial"]),
  ride({ seconds: 14 }),
];

/** @param {Values} data as for `refitter`, with the Moon's `radius` and `orbit` in km @returns {Figure} */
export function orbit(data) {
  const refit = refitter(data);
  /** In the inertial axes it circles the Earth, by one radian for each unit of xi. */
  const moonAt = (/** @type {string} */ axes, /** @type {number} */ xi) =>
    axes === "rotating" ? ORIGIN : [Math.cos(xi), Math.sin(xi), 0].map((x) => data.orbit * x);

  /** @param {Vec} knots @param {number} k */
  function spanOf(knots, k) {
    const [from, hours] = [knots[k] * data.days, 24 * data.days * (knots[k + 1] - knots[k])];
    const lasting = hours < 1 ? `${(60 * hours).toFixed(1)} min` : `${hours.toFixed(1)} h`;
    return `${lasting} from day ${from.toFixed(2)}`;
  }

  return {
    link,
    // `own` holds the knots that the reader placed, and `xi` those that are shown.
    defaults: { at: 0.2, picked: 0, held: 0, own: null },
    controls: controlsOf(data.tolerances),
    draw(values) {
      const { path, each, error, worst, strip, curve, whole, note, title } = refit(values);
      const { knots } = path;
      const count = each.length;
      const picked = each[values.picked - 1] ? values.picked : 0;
      const span = picked ? knots.slice(picked - 1, picked + 1) : curve.domain;
      const [from, to] = span.map((xi) => whole.lengthTo(xi));
      const now = whole.xiAt((from + values.at * (to - from)) / whole.length);
      const strays = path.fault || error > SEEN;
      const colors = each.map(({ error }) => colorOf(error));

      /** @param {number} k @returns {RailHandle} */
      const handle = (k) => {
        const margin = APART * (knots[k + 1] - knots[k - 1]);
        const [low, high] = [knots[k - 1] + margin, knots[k + 1] - margin];
        /** @param {number} moved */
        const set = (moved) => ({
          knots: "own",
          own: knots.map((xi, n) => Number((n === k ? moved : xi).toFixed(9))),
          held: k,
        });
        const rail = {
          range: [Math.min(low, knots[k]), Math.max(high, knots[k])],
          value: knots[k],
          set,
        };
        return { key: `xi.${k}`, label: `Knot ${k}`, along: curve.position, rail };
      };
      const inner = (/** @type {number} */ k) => k > 0 && k < count;
      const held = values.knots === "own" && inner(values.held) ? values.held : worst || 1;
      const segmentAt = (/** @type {number} */ xi) => locate(knots, xi)[0] + 1;
      /** @type {(segment: number) => Values | undefined} */
      const choose = (segment) => (segment === picked ? undefined : { picked: segment });

      /** @param {number} width */
      const fitted = (width) => [
        ...ribbon(strip, width, { colors }),
        ...(picked ? polygon(path.pieces[picked - 1].points) : []),
        ...craft(strip.pose(now), 0.9 * width),
      ];
      /** @param {number} width @param {Vec} centre @param {string} [name] @returns {Camera & Pick<Panel, "marks" | "loose" | "pick">} */
      const scene = (width, centre, name) => ({
        unit: "km",
        ...(values.axes === "rotating"
          ? { azimuth: -90, elevation: 42 }
          : { azimuth: 225, elevation: 38 }),
        marks: [
          moon(centre, data.radius, name),
          line(strays ? whole.points : [], INK, {
            width: 1,
            dash: "dash",
            name: strays ? "orbit" : "",
          }),
          ...(path.fault
            ? [dots(knots.map(curve.position), INK, { name: "knot" })]
            : fitted(width)),
        ],
        loose: knots.flatMap((_, k) => (inner(k) ? [handle(k)] : [])),
        pick(_, nearest) {
          const places = steps([0, 1], 400).map((share) => whole.xiAt(share));
          const along = [...places, ...strip.xi, ...steps(span, 200)];
          const { index, gap } = nearest(along.map(curve.position));
          return gap < NEAR ? choose(segmentAt(along[index])) : undefined;
        },
      });

      const seen = picked ? steps(span, 30).map(curve.position) : whole.points;
      const size = largest(seen.map((point) => distance(point, seen[0])));
      const width = WIDTH * size * (picked || values.axes === "rotating" ? 1 : 0.6);
      const hull = picked ? path.pieces[picked - 1].points : [];
      const subject = [...seen, ...hull.filter((point) => distance(point, seen[15]) < 2 * size)];
      const perilune = curve.domain[1] / 2;
      const pass = moonAt(values.axes, perilune);
      const overhead = subtract(curve.position(perilune), pass);
      const middle = add(pass, overhead, 0.35);
      const thousands = (/** @type {number} */ xi) => whole.lengthTo(xi) / 1000;
      return {
        note,
        results: { xi: knots, picked },
        action: picked ? ["Whole orbit", { picked: 0 }] : undefined,
        panels: [
          {
            ...scene(width, moonAt(values.axes, now), "Moon"),
            ...portrait(subject, width / 3),
            ...(picked ? { floor: undefined } : {}),
            focus: picked ? seen[15] : curve.position(perilune),
            topic: `${values.axes} ${picked}`,
            title: picked
              ? `Segment ${picked} of ${count}, ${spanOf(knots, picked - 1)}: ` +
                (path.fault ? "no path" : `off by ${length(each[picked - 1].error)}`)
              : title,
            handles: (picked ? [picked - 1, picked] : [held]).filter(inner).map(handle),
            scale: SCALE,
          },
          {
            ...scene(0.55 * data.radius, pass),
            subject: tipsOf(middle, PASS * data.radius),
            focus: add(pass, unit(overhead), data.radius),
            title: "The pass over the Moon",
            topic: values.axes,
            inset: true,
          },
          {
            x: axis("distance along the orbit (1000 km)", 0, whole.length / 1000),
            y: ERROR,
            marks: [
              ...(path.fault ? [] : each).flatMap(({ samples }, k) => {
                const shown = samples.filter((_, n) => n % Math.ceil(count / DETAILED) === 0);
                const arch = [[knots[k], 0], ...shown, [knots[k + 1], 0]].map(([xi, miss]) => [
                  thousands(xi),
                  Math.max(miss, ERROR.limits[0]),
                ]);
                const area = line(arch, colors[k], { shape: "area" });
                return k === picked - 1 ? [area, line(arch, INK)] : [area];
              }),
              cursor(thousands(now), ERROR),
            ],
            pick: ([x]) => choose(segmentAt(whole.xiAt(clamp((1000 * x) / whole.length, 0, 1)))),
          },
        ],
        layout: [`${"aaab ".repeat(5)}cccc cccc`, "a a a a b b c c"],
        rows: 59,
      };
    },
  };
}
