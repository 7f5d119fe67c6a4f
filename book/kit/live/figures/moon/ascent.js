// The ascent with gravity: a stored replay, and a view that follows the lander.

import { framedTrack, Strip } from "../../math/framed.js";
import {
  add,
  cross,
  DEGREE,
  distance,
  IDENTITY,
  locate,
  lookUp,
  norm,
  ORIGIN,
  readOff,
  scale,
  steps,
  subtract,
  unit,
} from "../../math/vectors.js";
import { digits, length } from "../../text.js";
import { craft, moon, ribbon, ride, tipsOf } from "../frames.js";
import { arrow, axis, cursor, dots, GREY, INK, line, ORANGE, PURPLE, SKY, tube } from "../marks.js";

const SIDE = { azimuth: 0, elevation: 0, unit: "km" }; // the flight keeps near the plane of y and z
const CLOSEST = 45; // km about the lander, near the ground
const STRETCH = 25; // of the offsets in the approach, whose corridor is a hundredth as wide as long
const FAINTEST = 1e-3; // kN that count as thrust
/** @type {Axis} */
const THRUST = {
  ...axis("thrust", FAINTEST, 60, true),
  ticks: ["10 N", "1 kN"].map((text, k) => [0.01 * 100 ** k, text]),
};

/** A lander has no frame of its own. It points along this direction. @type {(at: Vec, nose: Vec, size: number) => Mark[]} */
function vehicle(at, nose, size) {
  const e1 = unit(nose);
  const e3 = unit(cross(e1, cross([1, 0.3, 0.5], e1))); // mostly towards the reader
  return craft([at, e1, cross(e3, e1), e3], size, { bare: true, name: "lander" });
}

/** The exhaust, opposite to the force. @type {(at: Vec, force: Vec, size: number) => Mark[]} */
const plume = (at, force, size) =>
  norm(force) > FAINTEST
    ? [arrow([add(at, unit(force), -size), at], ORANGE, { width: 5, gap: 15, over: true })]
    : [];

/**
 * @param {Values} data Rows of the replay, in km, kN and seconds: `t`, the `lander`, the `station`,
 * the `force` until the next row, and the `share` of the slider. The rows of the approach have
 * `local` coordinates and `pushes` too. The `corridor` has its half-width at gaps of 0 and 1.
 * @returns {Figure}
 */
export function ascent(data) {
  const { t, share, lander, station, force, local, pushes, radius, phases } = data;
  const strip = new Strip(framedTrack(data.track));
  const gate = t.length - local.length;
  const thrusts = /** @type {Vec[]} */ (force)
    .slice(0, -1)
    .flatMap((push, k) => [k, k + 1].map((n) => [share[n], Math.max(norm(push), FAINTEST / 2)]));
  const starts = Object.values(phases).map((range) => range[0]);
  /** @type {Axis} */
  const progress = { ...axis("", 0, 1), ticks: starts.map((start) => [start, ""]) };
  const names = Object.keys(phases).map((name, k) =>
    dots([[(phases[name][0] + phases[name][1]) / 2, 0.3]], GREY, { width: 0, text: `${k + 1}` }),
  );
  const timeAt = (/** @type {number} */ at) => readOff(share, t, at);

  /** In space, from the side. @param {number} at @param {number} k @returns {Panel} */
  function following(at, k) {
    const [here, there] = [lander, station].map((rows) => lookUp(share, rows, at));
    const altitude = norm(here) - radius;
    const reach = Math.max(CLOSEST, Math.min(1.5 * altitude, 1.2 * distance(here, there)));
    const lit = norm(force[k]) > FAINTEST;
    return {
      ...SIDE,
      tilt: Math.atan2(here[1], here[2]) / DEGREE, // so that the Moon is below
      subject: [-1, 1].map((side) => add(here, unit([0, here[1], here[2]]), side * reach)),
      title: `altitude ${Math.max(0, Math.round(altitude)).toLocaleString("en")} km`,
      focus: here,
      topic: "space",
      marks: [
        moon(ORIGIN, radius),
        line(data.floor, INK, { width: 1, dash: "dash", name: "floor" }),
        line(station, SKY),
        ...craft([there, ...strip.pose(timeAt(at)).slice(1)], 0, { color: SKY, name: "station" }),
        line(lander.slice(k + 1), GREY, { width: 1 }),
        line([...lander.slice(0, k + 1), here], PURPLE),
        ...vehicle(here, lit ? force[k] : subtract(lander[k + 1], lander[k]), 0.17 * reach),
        ...plume(here, force[k], (0.7 * reach * norm(force[k])) / data.engine),
      ],
    };
  }

  /** In path coordinates, with the station at the origin. @param {number} at @param {number} k @returns {Panel} */
  function approaching(at, k) {
    const placed = (/** @type {Vec} */ [gap, ...eta]) => [-gap, ...scale(eta, STRETCH)];
    const now = lookUp(share.slice(gate), local, at);
    const [here, flown] = [placed(now), local.slice(0, k - gate + 1).map(placed)];
    const reach = Math.max(1.5, 1.15 * now[0]);
    const gaps = steps([0, Math.min(local[0][0], 2 * reach)], 8);
    const rings = gaps.map((gap) => {
      const half = data.corridor[0] + gap * (data.corridor[1] - data.corridor[0]);
      return steps([0, 2 * Math.PI], 20).map((a) =>
        placed([gap, half * Math.cos(a), half * Math.sin(a)]),
      );
    });
    const centre = new Strip({ knots: [-gaps[8], 0], pose: (x) => [[x, 0, 0], ...IDENTITY] });
    const push = pushes[k - gate];
    return {
      azimuth: -65,
      elevation: 22,
      subject: [...tipsOf(ORIGIN, 0.14 * reach), ...tipsOf([-reach, 0, 0], 0.2 * reach)],
      title: `${length(Math.max(0, now[0]))} behind, ${length(norm(now.slice(1)))} aside (drawn ${STRETCH} times wider)`,
      focus: here,
      topic: "corridor",
      marks: [
        ...tube(rings, "corridor"),
        ...ribbon(centre, 0.05 * reach),
        ...craft([ORIGIN, ...IDENTITY], 0.06 * reach, { color: SKY, name: "station" }),
        line([...flown, here], PURPLE),
        ...vehicle(here, IDENTITY[0], 0.035 * reach),
        ...plume(here, push, 0.08 * reach * (1 + norm(push) / data.thruster)),
      ],
    };
  }

  return {
    controls: [
      ride({
        label: "time",
        seconds: 36,
        autoplay: true,
        text(at) {
          const minutes = Math.floor((timeAt(at) - t[0]) / 60);
          return `${Math.floor(minutes / 60)} h ${`${minutes % 60}`.padStart(2, "0")} min`;
        },
      }),
    ],
    draw({ at }) {
      const [k] = locate(share, at);
      const view = (k < gate ? following : approaching)(at, k);
      const phase = locate([...starts, 1], at)[0];
      const name = Object.keys(phases)[phase];
      const [here, there] = [lander, station].map((rows) => lookUp(share, rows, at));
      const push = norm(force[k]) > FAINTEST ? norm(force[k]) : 0;
      const thrust = push < 1 ? `${Math.round(1000 * push)} N` : `${digits(push)} kN`;
      const mass = lookUp(share, data.mass, at)[0];
      view.marks.push(line([], ORANGE, { name: "thrust" }));
      return {
        note: `Thrust ${thrust}, mass ${Math.round(mass).toLocaleString("en")} kg.`,
        panels: [
          {
            ...view,
            title: `${phase + 1}. ${name[0].toUpperCase()}${name.slice(1)}: ${view.title}`,
          },
          {
            ...SIDE,
            subject: [...lander, ...station, ...tipsOf(ORIGIN, radius)],
            focus: ORIGIN,
            title: "The whole flight",
            inset: true,
            marks: [
              moon(ORIGIN, radius),
              line(station, SKY),
              line(lander, GREY, { width: 1 }),
              line([...lander.slice(0, k + 1), here], PURPLE),
              dots([there], SKY, { width: 9, over: true }),
              dots([here], PURPLE, { width: 7, over: true }),
            ],
          },
          {
            x: { ...progress, label: "the six phases, each at a pace of its own" },
            y: THRUST,
            marks: [line(thrusts, ORANGE), cursor(at, THRUST), ...names],
          },
        ],
        layout: [`${"aaab ".repeat(6)}cccc cccc`, "a a a a a b b b c c"],
        rows: 52,
      };
    },
  };
}
